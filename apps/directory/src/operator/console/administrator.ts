import {
  CONSOLE_APP_ID,
  domainOf,
  federationOf,
  withImplied,
  type Federation,
  type User,
} from '#domain';
import { consoleStampOf } from '#sign-in';
import type { DirectoryStore } from '#storage';
import type { Caller } from '../../core/callers/caller.js';
import { directoryRolesOf, permissionsOfRoles } from '../../core/callers/privileges.js';
import { StateReader } from '../../core/state/state-reader.js';
import { domainChain } from '../../core/state/domain-chain.js';

export interface Administrator {
  readonly user: User;
  /** The template ids of the user's directory roles. There is at least one. */
  readonly roles: readonly string[];
  readonly federation: Federation | undefined;
  readonly caller: Caller & Required<Pick<Caller, 'wayIn'>>;
  readonly stamp: string;
}

/** Returns nothing unless the user exists, is enabled and is in a directory role. */
export async function findAdministrator(
  store: DirectoryStore,
  tenantId: string,
  userId: string,
  ipAddress: string | undefined,
): Promise<Administrator | undefined> {
  const state = new StateReader(store, tenantId);
  const [user, roles] = await Promise.all([
    state.find(userId, 'user'),
    directoryRolesOf(state, userId),
  ]);
  if (!user?.accountEnabled || roles.length === 0) return undefined;
  const federation = federationOf(await domainChain(state, domainOf(user.userPrincipalName)));
  const permissions = withImplied(permissionsOfRoles(roles));
  const wayIn = { appIds: [CONSOLE_APP_ID], channel: 'browser', ipAddress } as const;
  return {
    user,
    federation,
    roles,
    caller: { kind: 'user', tenantId, actor: userId, permissions, wayIn },
    stamp: consoleStampOf(user, federation),
  };
}
