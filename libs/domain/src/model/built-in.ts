import type { AppRole, ServicePrincipal } from './applications.js';
import { GRAPH_ROLE_IDS, GRAPH_ROLES } from './permissions.js';

export const STS_APP_ID = '00000001-0000-0000-c000-000000000000';
/** The directory's appId in the 2012 grant. Reserved, with no principal of its own. */
export const LEGACY_GRAPH_APP_ID = '00000002-0000-0000-c000-000000000000';
export const GRAPH_APP_ID = '00000003-0000-0000-c000-000000000000';
export const CONSOLE_APP_ID = '7e4a47e1-0000-4000-8000-00000000c001';

export const GRAPH_RESOURCE = 'https://graph.microsoft.com';

/** The console's one reply URL, under the directory's origin. It follows the settings. */
export const CONSOLE_REPLY_PATH = '/console/sign-in';

/** Where login asks the directory to store a password that a user has chosen. */
export const PASSWORD_CHANGE_PATH = '/internal/v1/password-change';
export const PASSWORD_CHANGE_AUDIENCE = 'urn:tenantry:password-change';

/** Where login asks the directory to store a consent that was given on its page. */
export const CONSENT_PATH = '/internal/v1/consent';
export const CONSENT_AUDIENCE = 'urn:tenantry:consent';

/** Where login asks which consents a user has given, and where it withdraws them. */
export const OWN_CONSENTS_PATH = '/internal/v1/own-consents';
export const OWN_CONSENTS_AUDIENCE = 'urn:tenantry:own-consents';
export const WITHDRAWAL_PATH = '/internal/v1/own-consents/withdraw';
export const WITHDRAWAL_AUDIENCE = 'urn:tenantry:withdrawal';

/** Where login asks the directory to add, remove or use up one of a user's own methods. */
export const OWN_METHODS_PATH = '/internal/v1/methods';
export const OWN_METHODS_AUDIENCE = 'urn:tenantry:methods';

/** Where login sends the password that replaces a forgotten one. */
export const PASSWORD_RESET_PATH = '/internal/v1/password-reset';
export const PASSWORD_RESET_AUDIENCE = 'urn:tenantry:password-reset';

/** Every tenant has a principal for each of these. */
export const BUILT_IN_PRINCIPALS = [
  { appId: STS_APP_ID, displayName: 'Tenantry STS', servicePrincipalNames: [] },
  { appId: GRAPH_APP_ID, displayName: 'Microsoft Graph', servicePrincipalNames: [GRAPH_RESOURCE] },
  { appId: CONSOLE_APP_ID, displayName: 'Tenantry Console', servicePrincipalNames: [] },
] as const;

export const RESERVED_APP_IDS: readonly string[] = [
  STS_APP_ID,
  LEGACY_GRAPH_APP_ID,
  GRAPH_APP_ID,
  CONSOLE_APP_ID,
];

export function isBuiltIn(principal: Pick<ServicePrincipal, 'appId'>): boolean {
  return RESERVED_APP_IDS.includes(principal.appId);
}

export const GRAPH_APP_ROLES: readonly AppRole[] = GRAPH_ROLES.map((role) => ({
  id: GRAPH_ROLE_IDS[role],
  allowedMemberTypes: ['Application'],
  displayName: role,
  isEnabled: true,
  value: role,
}));

/**
 * The roles that a principal offers. Graph's come from the code, so that a new permission needs no
 * write to every tenant.
 */
export function appRolesOf(
  principal: ServicePrincipal,
  application?: { readonly appRoles: readonly AppRole[] },
): readonly AppRole[] {
  if (principal.appId === GRAPH_APP_ID) return GRAPH_APP_ROLES;
  return application ? [...application.appRoles, ...principal.appRoles] : principal.appRoles;
}

export function issuerOf(tenantId: string): string {
  return `spn:${STS_APP_ID}@${tenantId}`;
}

export function realmOf(appId: string, tenantId: string): string {
  return `spn:${appId}@${tenantId}`;
}

export function metadataUrlOf(stsUrl: string, tenantId: string): string {
  return `${stsUrl}/FederationMetadata/2007-06/FederationMetadata.xml?realm=${tenantId}`;
}

/** The `iss` of access tokens, and the `issuer` of the discovery document. */
export function accessTokenIssuerOf(stsUrl: string, tenantId: string): string {
  return `${stsUrl}/${tenantId}/v2.0`;
}

/** The `iss` of true version 1 tokens, and the `issuer` of version 1's discovery document. */
export function v1IssuerOf(stsUrl: string, tenantId: string): string {
  return `${stsUrl}/${tenantId}/`;
}
