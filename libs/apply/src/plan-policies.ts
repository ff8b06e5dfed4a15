import {
  GROUP,
  hasSecurityDefaults,
  oneNamed,
  POLICIES_PATH,
  route,
  SECURITY_DEFAULTS_PATH,
  USER,
} from '#client';
import {
  completeOutline,
  definitionAfter,
  knownEntry,
  LIST_KINDS,
  LIST_NAMES,
  outlineChanges,
  outlineOf,
  policyBodyOf,
  problemWithOutline,
  type ListKind,
  type PolicyOutline,
  type ShownPolicy,
} from '#domain';
import type { Given } from './format.js';
import { planLocations, type LaterId, type LocationFinder } from './plan-locations.js';
import { attempt } from './read-entry.js';
import type { RegisteredNames } from './registered-names.js';
import type { Place } from './source.js';
import type { TenantPlan } from './tenant-plan.js';
import type { Wanted, WantedTenant } from './wanted.js';

interface Finders {
  readonly plan: TenantPlan;
  readonly applications: RegisteredNames;
  readonly location: LocationFinder;
}

async function entryNamed(
  { plan, applications, location }: Finders,
  kind: ListKind,
  name: string,
  place: Place,
): Promise<LaterId | undefined> {
  const known = knownEntry(kind, name);
  if (known) return () => known;
  if (kind === 'role') return place.problem(`There is no role "${name}".`);
  if (kind === 'location') return location(name, place);
  if (kind === 'application') return (await applications.find(name, place))?.appId;
  const handle = await plan.resolve([kind === 'user' ? USER : GROUP], name, place);
  return handle && (() => handle.entry?.id);
}

/** Returns a function that gives the policy. Until an object exists, its name stands in for its id. */
async function resolved(
  finders: Finders,
  { given, place }: Wanted<Given<'policy'>>,
): Promise<() => PolicyOutline> {
  const ids = new Map<string, LaterId | undefined>();
  for (const list of LIST_NAMES) {
    for (const [index, name] of (given[list] ?? []).entries()) {
      const id = await entryNamed(finders, LIST_KINDS[list], name, place.at(list, index));
      ids.set(`${list} ${name}`, id);
    }
  }
  return () => {
    const lists = LIST_NAMES.map((list): [string, string[] | undefined] => [
      list,
      given[list]?.map((name) => ids.get(`${list} ${name}`)?.() ?? name),
    ]);
    return completeOutline({ ...given, ...Object.fromEntries(lists) });
  };
}

/** An entry is the whole policy, so that an exclusion which is taken out of the file is gone. */
async function planPolicy(
  finders: Finders,
  wanted: Wanted<Given<'policy'>>,
  held: ShownPolicy | undefined,
): Promise<void> {
  const { plan } = finders;
  const { place } = wanted;
  const outline = await resolved(finders, wanted);
  const problem = problemWithOutline(outline());
  if (problem) return place.problem(problem);
  await attempt(place, () => definitionAfter(undefined, policyBodyOf(outline())));
  const what = `policy ${outline().displayName}`;
  if (!held) {
    return plan.step('policies', 'create', what, place, async (graph) => {
      await graph.post(POLICIES_PATH, policyBodyOf(outline()));
    });
  }
  const changed = Object.keys(outlineChanges(outlineOf(held), outline())).join(', ');
  if (!changed) return;
  plan.step('policies', 'update', `${what}: ${changed}`, place, (graph) =>
    graph.patch(POLICIES_PATH + route`/${held.id}`, policyBodyOf(outline())),
  );
}

/** `active` is the name of a policy that will not be off once the file is applied, if there is one. */
async function planSecurityDefaults(
  plan: TenantPlan,
  { given, place }: WantedTenant,
  active: string | undefined,
): Promise<void> {
  const wereOn = plan.graph ? await hasSecurityDefaults(plan.graph) : false;
  const { securityDefaults: isEnabled = wereOn } = given;
  const here = given.securityDefaults === undefined ? place : place.at('securityDefaults');
  if (isEnabled && active !== undefined) {
    const advice = 'Give securityDefaults: false, or turn the policy off.';
    here.problem(`Security defaults cannot be on beside the policy "${active}". ${advice}`);
  }
  if (isEnabled === wereOn) return;
  const what = `tenant ${plan.domain}: securityDefaults`;
  plan.step(isEnabled ? 'afterPolicies' : 'beforePolicies', 'update', what, here, (graph) =>
    graph.patch(SECURITY_DEFAULTS_PATH, { isEnabled }),
  );
}

export async function planConditionalAccess(
  plan: TenantPlan,
  applications: RegisteredNames,
  tenant: WantedTenant,
): Promise<void> {
  const { given, locations, policies } = tenant;
  // A client whose file has none of this need not be allowed to read it.
  if (given.securityDefaults === undefined && locations.length + policies.length === 0) return;
  const finders = { plan, applications, location: await planLocations(plan, tenant) };
  const stored = (await plan.graph?.list<ShownPolicy>(POLICIES_PATH)) ?? [];
  const unlisted = new Set(stored);
  for (const wanted of policies) {
    const held = await attempt(wanted.place, () =>
      oneNamed(stored, wanted.given.displayName ?? ''),
    );
    if (held) unlisted.delete(held);
    await planPolicy(finders, wanted, held);
  }
  const all = [...policies.map((each) => each.given), ...unlisted];
  const active = all.find(({ state }) => state !== 'disabled');
  await planSecurityDefaults(plan, tenant, active?.displayName);
}
