import { DEFAULT_APP_ROLE_ID, type AppRole, type ServicePrincipal } from './applications.js';
import { appRolesOf } from './built-in.js';
import { scopeValues, type PermissionGrant } from './consent.js';
import { GRAPH_SCOPES } from './graph-scopes.js';
import { fold } from './names.js';
import type { Permission } from './permissions.js';

/** What a user who is no guest may do through a client, without any role. */
export const MEMBER_DEFAULTS: readonly Permission[] = ['Directory.Read.All'];

/** Says whether a user who holds these of a client's roles may use the client. */
export function isAdmitted(
  client: ServicePrincipal,
  application: { readonly appRoles: readonly AppRole[] } | undefined,
  assignedRoleIds: readonly string[],
): boolean {
  if (!client.appRoleAssignmentRequired) return true;
  if (assignedRoleIds.includes(DEFAULT_APP_ROLE_ID)) return true;
  return appRolesOf(client, application).some(
    ({ id, isEnabled, allowedMemberTypes }) =>
      isEnabled && allowedMemberTypes.includes('User') && assignedRoleIds.includes(id),
  );
}

/** The scopes of Graph that any of the grants names, as Graph spells them. */
export function graphScopesIn(grants: readonly (PermissionGrant | undefined)[]): string[] {
  const granted = new Set(grants.flatMap((grant) => scopeValues(fold(grant?.scope ?? ''))));
  return GRAPH_SCOPES.map(({ value }) => value).filter((value) => granted.has(fold(value)));
}
