import { referenceTo, USER, type Entry } from '#client';
import { same } from '#domain';
import type { Given } from './format.js';
import type { Declared } from './registered-names.js';
import type { TenantPlan } from './tenant-plan.js';

type User = Declared<Given<'user'>>;
type License = NonNullable<Given<'user'>['licenses']>[number];

export async function planManager(plan: TenantPlan, { given, handle, place }: User): Promise<void> {
  if (given.manager === undefined) return;
  const here = place.at('manager');
  const held = handle.entry && (await plan.graph?.find<Entry>(`${handle.path}/manager?$select=id`));
  if (given.manager === null) {
    if (!held) return;
    return plan.step('unlinks', 'remove', `manager from ${handle.name}`, here, (graph) =>
      graph.delete(`${handle.path}/manager/$ref`),
    );
  }
  const manager = await plan.resolve([USER], given.manager, here);
  if (manager === handle) return here.problem('A user cannot be their own manager.');
  if (!manager || (held && held.id === manager.entry?.id)) return;
  plan.step('links', 'add', `manager ${manager.name} to ${handle.name}`, here, (graph) =>
    graph.put(`${handle.path}/manager/$ref`, referenceTo(manager.id)),
  );
}

/** The list in the file is the whole list. */
export function planLicenses(plan: TenantPlan, { given, handle, place }: User): void {
  const { licenses } = given;
  if (!licenses) return;
  const held = (handle.entry?.assignedLicenses ?? []) as License[];
  const plansOf = ({ disabledPlans = [] }: License): string[] => disabledPlans.toSorted();
  const addLicenses = licenses.filter(
    (wanted) =>
      !held.some((each) => each.skuId === wanted.skuId && same(plansOf(each), plansOf(wanted))),
  );
  const removeLicenses = held
    .map(({ skuId }) => skuId)
    .filter((id) => !licenses.some(({ skuId }) => skuId === id));
  if (addLicenses.length + removeLicenses.length === 0) return;
  // A run that only takes licences away comes first, since it frees seats.
  const phase = addLicenses.length === 0 ? 'credentials' : 'links';
  plan.step(
    phase,
    'update',
    `user ${handle.name}: licenses`,
    place.at('licenses'),
    async (graph) => {
      await graph.post(`${handle.path}/assignLicense`, { addLicenses, removeLicenses });
    },
  );
}
