import {
  PERMISSIONS,
  type AccessOrigin,
  type AccessTarget,
  type Organization,
  type Permission,
} from '#domain';
import {
  delegationAllows,
  type Delegation,
  type Relationship,
  type UserAccess,
} from './delegation.js';

/** What a simulation needs to know of a caller whose tenant has one. */
export interface Simulated {
  readonly simulation: NonNullable<Organization['simulation']>;
  readonly tenantCreatedDateTime: string;
  /** The permissions or scopes by their own names, without those that they imply. */
  readonly granted: readonly string[];
  /** The permissions that the application or the user has through directory roles. */
  readonly byRole: readonly Permission[];
}

export function simulatedIn(
  organization: Organization | undefined,
  granted: readonly string[],
  byRole: readonly Permission[],
): Simulated | undefined {
  if (!organization?.simulation) return undefined;
  const { simulation, createdDateTime: tenantCreatedDateTime } = organization;
  return { simulation, tenantCreatedDateTime, granted, byRole };
}

/** Whoever a request acts for, within exactly one tenant. */
export interface Caller {
  readonly kind: 'operator' | 'application' | 'user' | 'system';
  /** Or `system`, for what belongs to no tenant. */
  readonly tenantId: string;
  /** How events name the caller: an object's id, `operator`, `operator:<name>` or `system`. */
  readonly actor: string;
  /** With all that they imply. The escalation check goes by these. */
  readonly permissions: ReadonlySet<Permission>;
  /** Present if a client calls for a signed-in user. It then decides what the call may reach. */
  readonly delegation?: Delegation;
  /** For a signed-in user, what they came through and from where, as conditional access sees it. */
  readonly wayIn?: AccessOrigin & AccessTarget;
  /** Only a caller with an access token can have it, so never the operator or the console. */
  readonly simulated?: Simulated;
}

const EVERYTHING: ReadonlySet<Permission> = new Set(PERMISSIONS);

/** `actor` says which operator's token it is, as `OperatorTokens` does. */
export function operatorIn(tenantId: string, actor: string): Caller {
  return { kind: 'operator', tenantId, actor, permissions: EVERYTHING };
}

/** Tenantry's own housekeeping. */
export function systemIn(tenantId: string): Caller {
  return { kind: 'system', tenantId, actor: 'system', permissions: EVERYTHING };
}

/** Says whether the caller may do something for which any one of the permissions is enough. */
export function allows(
  { permissions, delegation }: Caller,
  anyOf: readonly Permission[],
  forUsers?: UserAccess,
  relationship?: Relationship,
): boolean {
  if (delegation) return delegationAllows(delegation, anyOf, forUsers, relationship);
  return anyOf.some((permission) => permissions.has(permission));
}
