import { admissionTo, type ServicePrincipal, type User } from '#domain';
import { rowKey, type AssignedRole, type Row } from '#projections';
import { membershipsOf, type Memberships } from '#sign-in';
import { acceptsMappedClaims, type RegisteredApp } from './registered-app.js';

export interface Entitlements extends Memberships {
  /** False if the resource requires an assignment and there is none. */
  readonly admitted: boolean;
  readonly appRoles: string[];
  /** The assignments on this resource, and the subject or group that each is to. */
  readonly assignments: { readonly id: string; readonly assigneeId: string }[];
}

/** An assignment's row has its own id in its slot, and the assignee's in its key. */
const idIn = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The rows that assign the subject, or a user's groups, to one resource. */
function assignmentRowsOf(
  { id, objectType }: User | ServicePrincipal,
  { tenant, principal }: RegisteredApp,
): Promise<readonly Row[]> {
  return tenant.derived(`assignments:${id}:${principal.id}`, async () => {
    const groupIds = objectType === 'user' ? (await membershipsOf(tenant, id)).groupIds : [];
    const rows = await tenant.rows([id, ...groupIds].map(rowKey.assigned));
    return rows.filter((row) => (row.value as AssignedRole).resourceId === principal.id);
  });
}

/** What a user or a client holds in a resource's tenant. Only users get app roles through groups. */
export async function entitlementsOf(
  subject: User | ServicePrincipal,
  app: RegisteredApp,
): Promise<Entitlements> {
  const { tenant, principal, home } = app;
  const { groupIds, securityGroupIds, roleTemplateIds } = await membershipsOf(tenant, subject.id);
  const isUser = subject.objectType === 'user';
  const assigned = new Set<string>();
  const assignments: Entitlements['assignments'] = [];
  for (const row of await assignmentRowsOf(subject, app)) {
    assigned.add((row.value as AssignedRole).appRoleId);
    assignments.push({ id: idIn(row.slot), assigneeId: idIn(row.key) });
  }
  const memberType = isUser ? 'User' : 'Application';
  const { roles, admitted } = admissionTo(principal, home?.application, assigned, memberType);
  // A role that a customer has added to its principal is an invented claim to the application.
  const named = acceptsMappedClaims(app)
    ? roles
    : roles.filter((role) => home?.application.appRoles.includes(role));
  return {
    admitted,
    appRoles: [...new Set(named.flatMap((role) => role.value || []))],
    assignments,
    groupIds,
    securityGroupIds,
    roleTemplateIds,
  };
}
