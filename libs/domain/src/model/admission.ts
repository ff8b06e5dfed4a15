import { DEFAULT_APP_ROLE_ID, type AppRole, type ServicePrincipal } from './applications.js';
import { appRolesOf } from './built-in.js';
import { scopeValues, type PermissionGrant } from './consent.js';
import { GRAPH_SCOPES } from './graph-scopes.js';
import { fold } from './names.js';
import type { Permission } from './permissions.js';

/** What a user who is no guest may do through a client, without any role. */
export const MEMBER_DEFAULTS: readonly Permission[] = ['Directory.Read.All'];

export interface Admission {
  /** Those of the assigned roles that count. A role that is disabled or removed admits nobody. */
  readonly roles: readonly AppRole[];
  readonly isAssigned: boolean;
  /** False if the principal requires an assignment and none counts. */
  readonly admitted: boolean;
}

/** Says whether a user's or a client's assignments, which have these roles, admit it to a principal. */
export function admissionTo(
  principal: ServicePrincipal,
  application: { readonly appRoles: readonly AppRole[] } | undefined,
  roleIds: ReadonlySet<string>,
  memberType: 'User' | 'Application' = 'User',
): Admission {
  const roles = appRolesOf(principal, application).filter(
    (role) =>
      roleIds.has(role.id) && role.isEnabled && role.allowedMemberTypes.includes(memberType),
  );
  const isAssigned = roles.length > 0 || roleIds.has(DEFAULT_APP_ROLE_ID);
  return { roles, isAssigned, admitted: isAssigned || !principal.appRoleAssignmentRequired };
}

/** Says whether a user who holds these of a client's roles may use the client. */
export function isAdmitted(
  client: ServicePrincipal,
  application: { readonly appRoles: readonly AppRole[] } | undefined,
  assignedRoleIds: readonly string[],
): boolean {
  return admissionTo(client, application, new Set(assignedRoleIds)).admitted;
}

/** The scopes of Graph that any of the grants names, as Graph spells them. */
export function graphScopesIn(grants: readonly (PermissionGrant | undefined)[]): string[] {
  const granted = new Set(grants.flatMap((grant) => scopeValues(fold(grant?.scope ?? ''))));
  return GRAPH_SCOPES.map(({ value }) => value).filter((value) => granted.has(fold(value)));
}
