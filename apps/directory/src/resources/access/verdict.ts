import {
  admissionTo,
  appRolesOf,
  DEFAULT_APP_ROLE_ID,
  type AccessReason,
  type Admission,
  type Application,
  type ServicePrincipal,
  type User,
  type AppRoleAssignment,
} from '#domain';
import type { AccessResponse } from '#schema';
import type { Chain } from './nesting.js';

const MOST_ASSIGNMENTS = 20;
const MOST_GROUPS = 10;

export interface App {
  readonly principal: ServicePrincipal;
  readonly application: Application | undefined;
}

/** The order is that of the checks at sign-in. */
function reasonFor(user: User, { principal, application }: App, found: Admission): AccessReason {
  if (principal.servicePrincipalType !== 'Legacy' && !application) return 'applicationUnavailable';
  if (!principal.accountEnabled) return 'applicationDisabled';
  if (!user.accountEnabled) return 'userDisabled';
  if (found.isAssigned) return 'assigned';
  return found.admitted ? 'openToAll' : 'roleDisabled';
}

function groupsOf(chain: Chain | undefined): { id: string; displayName: string }[] {
  const groups = [];
  for (let link = chain; link; link = link.below) {
    const { id, displayName, length } = link;
    if (link === chain || length < MOST_GROUPS) groups.unshift({ id, displayName });
  }
  return groups;
}

/** `assignments` are those on the application to the user, or to a group that has a chain. */
export function verdictOn(
  user: User,
  app: App,
  assignments: readonly AppRoleAssignment[],
  chains: ReadonlyMap<string, Chain>,
): AccessResponse {
  const { principal, application } = app;
  const roleIds = new Set(assignments.map(({ appRoleId }) => appRoleId));
  const admission = admissionTo(principal, application, roleIds);
  const inForce = new Set([DEFAULT_APP_ROLE_ID, ...admission.roles.map(({ id }) => id)]);
  const roles = appRolesOf(principal, application);
  const ways = assignments.map(({ id, appRoleId, principalId }) => {
    const chain = chains.get(principalId);
    const groupCount = chain?.length ?? 0;
    return { id, appRoleId, isInForce: inForce.has(appRoleId), groupCount, chain };
  });
  ways.sort(
    (a, b) =>
      Number(b.isInForce) - Number(a.isInForce) ||
      a.groupCount - b.groupCount ||
      (a.id < b.id ? -1 : 1),
  );
  const reason = reasonFor(user, app, admission);
  return {
    isAdmitted: reason === 'assigned' || reason === 'openToAll',
    reason,
    assignmentCount: ways.length,
    assignments: ways.slice(0, MOST_ASSIGNMENTS).map(({ chain, ...way }) => ({
      ...way,
      appRoleName: roles.find(({ id }) => id === way.appRoleId)?.displayName ?? null,
      groups: groupsOf(chain),
    })),
  };
}
