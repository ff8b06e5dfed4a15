import { admissionTo, type ServicePrincipal, type User } from '#domain';
import { rowKey, type AssignedRole } from '#projections';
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

/** What a user or a client holds in a resource's tenant. Only users get app roles through groups. */
export async function entitlementsOf(
  subject: User | ServicePrincipal,
  app: RegisteredApp,
  known?: Memberships,
): Promise<Entitlements> {
  const { tenant, principal, home } = app;
  const { groupIds, securityGroupIds, roleTemplateIds } =
    known ?? (await membershipsOf(tenant, subject.id));
  const isUser = subject.objectType === 'user';
  const assignees = isUser ? [subject.id, ...groupIds] : [subject.id];
  const assigned = new Set<string>();
  const assignments: Entitlements['assignments'] = [];
  for (const row of await tenant.rows(assignees.map(rowKey.assigned))) {
    const { resourceId, appRoleId } = row.value as AssignedRole;
    if (resourceId !== principal.id) continue;
    assigned.add(appRoleId);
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
