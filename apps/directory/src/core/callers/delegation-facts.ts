import {
  domainOf,
  federationOf,
  GRAPH_APP_ID,
  graphScopesIn,
  uniqueName,
  type Organization,
  type Permission,
  type ServicePrincipal,
  type User,
} from '#domain';
import { domainChain } from '../state/domain-chain.js';
import type { StateReader } from '../state/state-reader.js';
import { containersOf, permissionsOfRoles, pickFromLinks } from './privileges.js';

/** What the directory says of one user and one client. Both are live and enabled. */
export interface DelegationFacts {
  readonly user: Pick<
    User,
    'sessionStamp' | 'stampBeforePassword' | 'userType' | 'authenticationMethods'
  >;
  readonly federationId: string | undefined;
  readonly permissionsOfRoles: readonly Permission[];
  readonly client: ServicePrincipal;
  /** The client's roles that the user or their groups hold. Read only if it requires one. */
  readonly assignedRoleIds: readonly string[];
  /** Graph's scopes that the user, or an administrator for everyone, has consented to. */
  readonly consented: readonly string[];
  readonly simulating: Organization | undefined;
}

async function consentedScopes(
  state: StateReader,
  clientId: string,
  userId: string,
): Promise<string[]> {
  const graphId = await state.claimant(uniqueName.principal(GRAPH_APP_ID));
  if (!graphId) return [];
  const grants = await Promise.all(
    [userId, undefined].map((id) =>
      state.findByName(uniqueName.permissionGrant(clientId, graphId, id), 'oauth2PermissionGrant'),
    ),
  );
  return graphScopesIn(grants);
}

async function assignedRoleIds(
  state: StateReader,
  resourceId: string,
  assignees: readonly string[],
): Promise<string[]> {
  const ids = await pickFromLinks(
    state,
    assignees,
    (from) => ({ relation: 'grant', from }),
    (page) => page.map(({ to }) => to),
  );
  const roleIds = await state.pickFrom(ids, (object) =>
    object.objectType === 'appRoleAssignment' && object.resourceId === resourceId
      ? object.appRoleId
      : undefined,
  );
  return [...new Set(roleIds)];
}

/** Resolves with nothing if the user or the client is deleted or disabled. */
export async function readDelegationFacts(
  state: StateReader,
  userId: string,
  clientAppId: string,
): Promise<DelegationFacts | undefined> {
  const [[user, simulating], client] = await Promise.all([
    state.findWithSimulating(userId, 'user'),
    state.findByName(uniqueName.principal(clientAppId), 'servicePrincipal'),
  ]);
  if (!user?.accountEnabled || !client?.accountEnabled) return undefined;
  const [containers, domains, consented] = await Promise.all([
    containersOf(state, [userId]),
    domainChain(state, domainOf(user.userPrincipalName)),
    consentedScopes(state, client.id, userId),
  ]);
  const groupIds = containers.flatMap(({ objectType, id }) => (objectType === 'group' ? id : []));
  const roles = containers.flatMap((each) => ('roleTemplateId' in each ? each.roleTemplateId : []));
  const { sessionStamp, stampBeforePassword, userType, authenticationMethods } = user;
  return {
    user: { sessionStamp, stampBeforePassword, userType, authenticationMethods },
    federationId: federationOf(domains)?.id,
    permissionsOfRoles: permissionsOfRoles(roles),
    client,
    assignedRoleIds: client.appRoleAssignmentRequired
      ? await assignedRoleIds(state, client.id, [userId, ...groupIds])
      : [],
    consented,
    simulating,
  };
}
