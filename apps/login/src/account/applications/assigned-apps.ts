import { admissionTo, live } from '#domain';
import { rowKey, type AssignedRole } from '#projections';
import {
  membershipsOf,
  withApplication,
  type CurrentUser,
  type RegisteredApp,
  type Snapshot,
} from '#sign-in';

/** The most applications that one page reads. */
export const MOST_APPLICATIONS = 200;

export interface AssignedApps {
  readonly apps: readonly RegisteredApp[];
  /** The user has more than `MOST_APPLICATIONS`. */
  readonly isCut: boolean;
}

/** As at sign-in, an assignment to a role that is disabled admits nobody. */
function admits({ principal, home }: RegisteredApp, roleIds: ReadonlySet<string>): boolean {
  return principal.accountEnabled && admissionTo(principal, home?.application, roleIds).admitted;
}

/** The applications that admit a user who is assigned to them, directly or through groups. */
export async function assignedApps(
  snapshot: Snapshot,
  { tenant, user }: CurrentUser,
): Promise<AssignedApps> {
  const { groupIds } = await membershipsOf(tenant, user.id);
  const roleIds = new Map<string, Set<string>>();
  for (const row of await tenant.rows([user.id, ...groupIds].map(rowKey.assigned))) {
    const { resourceId, appRoleId } = row.value as AssignedRole;
    roleIds.set(resourceId, (roleIds.get(resourceId) ?? new Set<string>()).add(appRoleId));
  }
  const apps: RegisteredApp[] = [];
  const ids = [...roleIds.keys()].sort().slice(0, MOST_APPLICATIONS);
  for (const object of await tenant.objects(ids)) {
    const principal = live(object, 'servicePrincipal');
    const app = principal && (await withApplication(snapshot, tenant, principal));
    if (app && admits(app, roleIds.get(object.id) ?? new Set())) apps.push(app);
  }
  return { apps, isCut: roleIds.size > ids.length };
}
