import type { MethodResponse } from '#schema';
import type { Given } from './format.js';
import type { Place } from './source.js';
import type { Handle, TenantPlan } from './tenant-plan.js';

/** A pass is for a first sign-in, so a later run gives no other, even once this one has ended. */
export function planAccessPass(
  plan: TenantPlan,
  user: Handle,
  { accessPass }: Given<'user'>,
  place: Place,
): void {
  if (!accessPass || user.entry) return;
  const { name } = user;
  plan.step(
    'credentials',
    'add',
    `access pass to ${name}`,
    place.at('accessPass'),
    async (graph) => {
      const path = `${user.path}/authentication/temporaryAccessPassMethods`;
      const { temporaryAccessPass: secret } = await graph.post<MethodResponse>(path, accessPass);
      return secret ? [{ kind: 'access pass', of: name, id: name, secret }] : [];
    },
  );
}
