import { query, route } from '#client';
import type { Collection, OverallStatusResponse } from '#schema';
import type { Given } from './format.js';
import type { Declared } from './registered-names.js';
import { inParallel } from './steps.js';
import type { TenantPlan } from './tenant-plan.js';

type Holder = Declared<Pick<Given<'application'>, 'passwordCredentials'>>;

async function hasSeen({ connection, domain, graph }: TenantPlan, id: string): Promise<boolean> {
  if (!graph) return false;
  const path = route`/tenants/${domain}/events` + query({ objectId: id, $top: 1 });
  return (await connection.ops.get<Collection<object>>(path)).value.length > 0;
}

/** The server would refuse these too, but only after the earlier changes had been made. */
export function checkFixedIds(
  plan: TenantPlan,
  declared: readonly Declared<{ readonly id?: string }>[],
): Promise<void> {
  return inParallel(declared, async ({ given: { id }, handle: { name, entry }, place }) => {
    if (!id || id === entry?.id) return;
    const here = place.at('id');
    if (entry) here.problem(`${name} exists, and has the id ${entry.id}.`);
    else if (!plan.connection.isOperator) here.problem("Only the operator can fix an object's id.");
    else if (await hasSeen(plan, id)) {
      const advice = 'Restore its object if that is among the deleted items, or leave the id out.';
      here.problem(`${id} has been used in this tenant before. ${advice}`);
    }
  });
}

export async function checkFixedSecrets(
  { connection }: TenantPlan,
  holders: readonly Holder[],
): Promise<void> {
  const places = holders.flatMap(({ given, place }) =>
    (given.passwordCredentials ?? []).flatMap(({ secretText }, index) =>
      secretText ? place.at('passwordCredentials', index, 'secretText') : [],
    ),
  );
  if (places.length === 0) return;
  if (connection.isOperator && (await connection.ops.get<OverallStatusResponse>('/sync')).testMode)
    return;
  for (const place of places) {
    place.problem('Only the operator can fix a client secret, and only with --test-mode.');
  }
}
