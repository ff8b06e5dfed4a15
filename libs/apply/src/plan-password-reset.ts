import { allowsPasswordReset, AUTHORIZATION_POLICY_PATH } from '#client';
import type { TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

export async function planPasswordReset(
  plan: TenantPlan,
  { given, place }: WantedTenant,
): Promise<void> {
  const { passwordReset } = given;
  if (passwordReset === undefined) return;
  if (passwordReset === (plan.graph ? await allowsPasswordReset(plan.graph) : false)) return;
  plan.step(
    'objects',
    'update',
    `tenant ${plan.domain}: passwordReset`,
    place.at('passwordReset'),
    (graph) => graph.patch(AUTHORIZATION_POLICY_PATH, { allowedToUseSSPR: passwordReset }),
  );
}
