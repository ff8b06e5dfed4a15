import { LOCATIONS_PATH, oneNamed, rangesBody, route } from '#client';
import { differences, fold } from '#domain';
import type { NamedLocationResponse } from '#schema';
import { attempt } from './read-entry.js';
import type { Place } from './source.js';
import type { TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

/** An id, which is unknown until the run has created its object. */
export type LaterId = () => string | undefined;

export type LocationFinder = (name: string, place: Place) => Promise<LaterId | undefined>;

/** Returns the means to find a location that the file declares, or that the directory has. */
export async function planLocations(
  plan: TenantPlan,
  { locations }: WantedTenant,
): Promise<LocationFinder> {
  const stored = (await plan.graph?.list<NamedLocationResponse>(LOCATIONS_PATH)) ?? [];
  const declared = new Map<string, LaterId>();
  for (const { given, place } of locations) {
    const { displayName = '', isTrusted = false, ipRanges = [] } = given;
    const what = `named location ${displayName}`;
    const held = await attempt(place, () => oneNamed(stored, displayName));
    const body = { displayName, isTrusted, ipRanges: rangesBody(ipRanges) };
    let id = held?.id;
    declared.set(fold(displayName), () => id);
    if (!held) {
      plan.step('beforePolicies', 'create', what, place, async (graph) => {
        ({ id } = await graph.post<NamedLocationResponse>(LOCATIONS_PATH, body));
      });
      continue;
    }
    const heldRanges = held.ipRanges.map(({ cidrAddress }) => cidrAddress);
    const changes = differences(
      { ...held, ipRanges: heldRanges.toSorted() },
      { displayName, isTrusted, ipRanges: ipRanges.toSorted() },
    );
    const changed = Object.keys(changes).join(', ');
    if (!changed) continue;
    plan.step('beforePolicies', 'update', `${what}: ${changed}`, place, (graph) =>
      graph.patch(LOCATIONS_PATH + route`/${held.id}`, body),
    );
  }
  return async (name, place) => {
    const own = declared.get(fold(name));
    const held = own ? undefined : await attempt(place, () => oneNamed(stored, name));
    return own ?? (held ? () => held.id : place.problem(`There is no named location "${name}".`));
  };
}
