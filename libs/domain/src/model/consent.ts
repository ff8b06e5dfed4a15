import type { ServicePrincipal } from './applications.js';
import type { ApiSettings, PermissionScope } from './oauth-settings.js';
import { GRAPH_APP_ID } from './built-in.js';
import { GRAPH_SCOPES, permissionsOpenedBy } from './graph-scopes.js';
import { permissionOfRole, type Permission } from './permissions.js';
import type { Stored } from './stored.js';

/** A consent: the scopes that one client may use on one resource, for one user or for all. */
export interface PermissionGrant extends Stored<'oauth2PermissionGrant'> {
  /** The client's service principal. */
  readonly clientId: string;
  /** The resource's service principal. */
  readonly resourceId: string;
  readonly consentType: 'AllPrincipals' | 'Principal';
  /** The user, if the type is `Principal`. */
  readonly principalId?: string;
  /** Values, separated by spaces. */
  readonly scope: string;
  /**
   * Repeats `clientId` while a scope opens the directory, so that those grants can be found without
   * reading every user's.
   */
  readonly privilegedClientId?: string;
}

/** Microsoft's name for the policy that lets users consent to whatever needs no administrator. */
export const USER_CONSENT_POLICY = 'ManagePermissionGrantsForSelf.microsoft-user-default-legacy';

/** The longest that a grant's `scope` may be, as in Graph. */
export const LONGEST_GRANT_SCOPE = 3850;

export function scopeValues(scope: string): string[] {
  return scope.split(' ').filter(Boolean);
}

/** The delegated permissions that a principal offers, disabled ones included. */
export function permissionScopesOf(
  principal: Pick<ServicePrincipal, 'appId'>,
  application: Pick<ApiSettings, 'oauth2PermissionScopes'> | undefined,
): readonly PermissionScope[] {
  if (principal.appId === GRAPH_APP_ID) return GRAPH_SCOPES;
  return application?.oauth2PermissionScopes ?? [];
}

/** What one client is to be allowed on one resource. */
export interface ConsentItem {
  readonly clientAppId: string;
  readonly resourceAppId: string;
  /** The values of delegated permissions. */
  readonly scopes: readonly string[];
  /** Application permissions, which only a consent for all users can give. */
  readonly appRoleIds: readonly string[];
}

/** What a user has accepted on the consent page. Login sends it to `CONSENT_PATH`. */
export interface Consent {
  /** The application that asked. */
  readonly clientAppId: string;
  readonly forAllUsers: boolean;
  /** An item's client is the application that asked, or an API that lists it as a known client. */
  readonly items: readonly ConsentItem[];
}

/** The permissions that an item puts within its client's reach. Only Graph's open anything. */
export function permissionsGivenBy(item: Omit<ConsentItem, 'clientAppId'>): Permission[] {
  if (item.resourceAppId !== GRAPH_APP_ID) return [];
  const named = new Set(item.scopes.map((value) => value.toLowerCase()));
  const scopes = GRAPH_SCOPES.filter(({ value }) => named.has(value.toLowerCase()));
  return [
    ...scopes.flatMap(({ value }) => permissionsOpenedBy(value)),
    ...item.appRoleIds.flatMap((id) => permissionOfRole(id) ?? []),
  ];
}

/** `held` includes what it implies. Nobody may give a client a permission that they lack. */
export function mayConsentForAll(
  held: ReadonlySet<Permission>,
  items: readonly ConsentItem[],
): boolean {
  const assignsRoles = items.some(({ appRoleIds }) => appRoleIds.length > 0);
  return (
    held.has('DelegatedPermissionGrant.ReadWrite.All') &&
    (!assignsRoles || held.has('AppRoleAssignment.ReadWrite.All')) &&
    items.flatMap(permissionsGivenBy).every((permission) => held.has(permission))
  );
}
