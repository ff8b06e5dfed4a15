import type { TestTenant } from '../../support/tenant.js';

/** Puts a user, by default a new one, in a directory role. Deleting `membership` takes them out. */
export async function userInRole(tenant: TestTenant, roleName: string, given?: any) {
  const user = given ?? (await tenant.createUser());
  const [role] = await tenant.graph.list(`/directoryRoles?$filter=displayName eq '${roleName}'`);
  await tenant.addMember(`/directoryRoles/${role.id}`, user.id);
  return { user, role, membership: `/directoryRoles/${role.id}/members/${user.id}/$ref` };
}
