import { MEMBER_DEFAULTS, permissionsOpenedBy, withImplied, type Permission } from '#domain';

/** The scopes that have no application permission of the same name. */
export type UserScope =
  'User.Read' | 'User.ReadWrite' | 'User.ReadBasic.All' | 'UserAuthenticationMethod.Read';

export type Right = Permission | UserScope;

/** The two sides of a call that a client makes for a signed-in user. Each must allow it. */
export interface Delegation {
  /** What the client's scopes allow. */
  readonly client: ReadonlySet<Right>;
  /** What the user may do, by their roles or by default. */
  readonly user: ReadonlySet<Right>;
  /** What the user may do by their roles alone. */
  readonly roles: ReadonlySet<Permission>;
  readonly isGuest: boolean;
}

/** How a route's rule differs for a signed-in user. */
export interface UserAccess {
  /** Any one of these scopes opens it on the user's own account. */
  readonly self?: readonly Right[];
  /** This scope opens it too, but shows only the resource's basic properties. */
  readonly basic?: UserScope;
  /** An owner of the object needs no role. The client still needs the scope. */
  readonly owner?: true;
  /** A member's default rights do not open it. */
  readonly needsRole?: true;
}

/** What the signed-in user is to the object that a route names. */
export type Relationship = 'self' | 'owner';

/** Each of the users' scopes, with the rights that include it. The wider ones come first. */
const INCLUDED_IN: readonly (readonly [UserScope, readonly Right[]])[] = [
  ['User.ReadWrite', ['User.ReadWrite.All', 'Directory.ReadWrite.All']],
  ['User.Read', ['User.ReadWrite', 'User.Read.All']],
  ['User.ReadBasic.All', ['User.Read.All']],
  ['UserAuthenticationMethod.Read', ['UserAuthenticationMethod.Read.All']],
];

function rightsOf(permissions: readonly Permission[], scopes: readonly string[]): Set<Right> {
  const rights = new Set<Right>(withImplied(permissions));
  for (const [scope, wider] of INCLUDED_IN) {
    if (scopes.includes(scope) || wider.some((right) => rights.has(right))) rights.add(scope);
  }
  return rights;
}

export function delegationOf(
  scopes: readonly string[],
  permissionsOfRoles: readonly Permission[],
  isGuest: boolean,
): Delegation {
  const defaults = isGuest ? [] : MEMBER_DEFAULTS;
  return {
    client: rightsOf(scopes.flatMap(permissionsOpenedBy), scopes),
    user: rightsOf([...permissionsOfRoles, ...defaults], ['User.ReadWrite']),
    roles: withImplied(permissionsOfRoles),
    isGuest,
  };
}

/**
 * What a delegated caller holds when the escalation check asks. A client must not gain more than
 * its scopes, nor a user more than their roles. Default rights and ownership count for nothing,
 * because a secret on a privileged application would outlast both.
 */
export function heldByBoth({ client, roles }: Delegation): Set<Permission> {
  return new Set([...roles].filter((permission) => client.has(permission)));
}

/**
 * Says whether a delegated call may do something for which any one of the rights is enough. The
 * two sides may each hold a different one.
 */
export function delegationAllows(
  { client, user, roles, isGuest }: Delegation,
  anyOf: readonly Right[],
  { self = [], basic, owner, needsRole }: UserAccess = {},
  relationship?: Relationship,
): boolean {
  const enough = basic ? [...anyOf, basic] : anyOf;
  const holds = (held: ReadonlySet<Right>, rights = enough): boolean =>
    rights.some((right) => held.has(right));
  if (relationship === 'self' && holds(client, self)) return true;
  const owns = owner === true && relationship === 'owner' && !isGuest;
  return holds(client) && (owns || holds(needsRole ? roles : user));
}
