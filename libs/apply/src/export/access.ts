import { hasSecurityDefaults, LOCATIONS_PATH, POLICIES_PATH, type Properties } from '#client';
import {
  isGuid,
  knownEntry,
  LIST_KINDS,
  LIST_NAMES,
  outlineOf,
  ROLE_TEMPLATES,
  type ListKind,
  type ShownPolicy,
} from '#domain';
import type { NamedLocationResponse } from '#schema';
import { byText, type Inventory } from './inventory.js';
import { tidy } from './properties.js';

function byName(a: { displayName: string }, b: { displayName: string }): number {
  return byText(a.displayName, b.displayName);
}

export async function accessEntries(inventory: Inventory): Promise<Properties> {
  const { graph } = inventory;
  const locations = await graph.list<NamedLocationResponse>(LOCATIONS_PATH);
  const nameOf = (kind: ListKind, id: string, policy: string): string | undefined => {
    if (!isGuid(id)) return id;
    if (kind === 'role') return ROLE_TEMPLATES.find((role) => role.id === id)?.displayName ?? id;
    const name =
      kind === 'application'
        ? inventory.appName(id)
        : kind === 'location'
          ? (locations.find((each) => each.id === id)?.displayName ?? id)
          : inventory.reference({ id }, `a ${kind} of the policy ${policy}`);
    // A group that is called "All" must not turn into everyone.
    if (!name || !knownEntry(kind, name) || name === id) return name;
    if (kind === 'location')
      inventory.omit(
        `The location ${name} in the policy ${policy}: rename it, since that word has a meaning of its own.`,
      );
    return id;
  };
  const policies = (await graph.list<ShownPolicy>(POLICIES_PATH))
    .map(outlineOf)
    .sort(byName)
    .map((outline) => {
      const lists = LIST_NAMES.map((list): [string, string[]] => [
        list,
        outline[list].flatMap((id) => nameOf(LIST_KINDS[list], id, outline.displayName) ?? []),
      ]);
      return tidy({ ...outline, ...Object.fromEntries(lists) });
    });
  return {
    securityDefaults: await hasSecurityDefaults(graph),
    namedLocations: locations.toSorted(byName).map(({ displayName, isTrusted, ipRanges }) => ({
      displayName,
      isTrusted,
      ipRanges: ipRanges.map(({ cidrAddress }) => cidrAddress),
    })),
    conditionalAccessPolicies: policies,
  };
}
