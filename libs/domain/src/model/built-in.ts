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
