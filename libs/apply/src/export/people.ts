import { nameOf, route, type Entry, type Properties } from '#client';
import { fold, isDynamic } from '#domain';
import { GROUP_PROPERTIES, USER_PROPERTIES } from '#schema';
import { FORMAT } from '../format.js';
import { byText, comesWithTenant, type Inventory } from './inventory.js';
import { tidy } from './properties.js';

/** The names of the directory roles that each object holds. */
export type Roles = ReadonlyMap<string, readonly string[]>;

export async function readRoles(inventory: Inventory): Promise<Roles> {
  const { graph, all } = inventory;
  const roles = new Map<string, string[]>();
  for (const role of await graph.list<Entry>('/directoryRoles')) {
    for (const { id } of await graph.list<Entry>(
      route`/directoryRoles/${role.id}/members?$top=999&$select=id`,
    )) {
      roles.set(id, [...(roles.get(id) ?? []), nameOf(role)].sort(byText));
    }
  }
  for (const { id, displayName } of all.principals.filter(comesWithTenant)) {
    if (roles.has(id)) inventory.omit(`The roles of ${displayName}, which comes with the tenant.`);
  }
  return roles;
}

export function userEntries(inventory: Inventory, roles: Roles): Properties[] {
  const admin = `admin@${inventory.domain}`;
  const isAdmin = (user: Entry): boolean => fold(nameOf(user)) === admin;
  if (!inventory.all.users.some(isAdmin)) {
    inventory.omit(`The absence of ${admin}: a new tenant comes with that Global Administrator.`);
  }
  return inventory.all.users.map((user) => {
    const name = nameOf(user);
    const manager = user.manager as Entry | undefined;
    const entry = tidy({
      userPrincipalName: name,
      id: isAdmin(user) ? undefined : user.id,
      ...inventory.properties(name, user, USER_PROPERTIES, Object.keys(FORMAT.user)),
      manager: manager && inventory.reference(manager, `the manager of ${name}`),
      licenses: user.assignedLicenses,
      roles: roles.get(user.id),
    });
    // A new tenant's administrator starts with a role, which only a list can take away.
    return isAdmin(user) ? { ...entry, roles: entry.roles ?? [] } : entry;
  });
}

export async function groupEntry(
  inventory: Inventory,
  roles: Roles,
  group: Entry,
): Promise<Properties> {
  const [name, path] = [nameOf(group), route`/groups/${group.id}`];
  const entry = tidy({
    displayName: name,
    id: group.id,
    ...inventory.properties(name, group, GROUP_PROPERTIES, Object.keys(FORMAT.group)),
    owners: await inventory.linked(`${path}/owners`, `an owner of ${name}`),
    roles: roles.get(group.id),
  });
  if (isDynamic({ groupTypes: group.groupTypes as string[] })) {
    if (group.membershipRuleProcessingState === 'Paused') {
      inventory.omit(`The members of ${name}: its rule is paused, so apply makes it empty.`);
    }
    return entry;
  }
  return { ...entry, members: await inventory.linked(`${path}/members`, `a member of ${name}`) };
}
