import { USER_CONSENT_POLICY } from '#domain';
import type { AuthorizationPolicyResponse, PermissionGrantResponse } from '#schema';
import { query, route, type Api } from '../connection/api.js';

const GRANTS_PATH = '/oauth2PermissionGrants';
export const AUTHORIZATION_POLICY_PATH = '/policies/authorizationPolicy';

export function grantPath({ id }: { readonly id: string }): string {
  return GRANTS_PATH + route`/${id}`;
}

/** What is left out matches any grant. A `principalId` of null matches those for all users. */
export interface GrantMatch {
  readonly clientId?: string;
  readonly resourceId?: string;
  readonly principalId?: string | null;
}

export function grantsMatching(
  graph: Api,
  { clientId, resourceId, principalId }: GrantMatch,
  limit?: number,
): Promise<PermissionGrantResponse[]> {
  const tests = [
    clientId && `clientId eq ${clientId}`,
    resourceId && `resourceId eq ${resourceId}`,
    principalId && `principalId eq ${principalId}`,
    principalId === null && "consentType eq 'AllPrincipals'",
  ];
  const $filter = tests.filter(Boolean).join(' and ') || undefined;
  return graph.list(GRANTS_PATH + query({ $filter, $top: 999 }), limit);
}

export function createGrant(
  graph: Api,
  ends: Required<GrantMatch>,
  scopes: readonly string[],
): Promise<PermissionGrantResponse> {
  const consentType = ends.principalId ? 'Principal' : 'AllPrincipals';
  return graph.post(GRANTS_PATH, { ...ends, consentType, scope: scopes.join(' ') });
}

export async function allowsUserConsent(graph: Api): Promise<boolean> {
  const policy = await graph.get<AuthorizationPolicyResponse>(AUTHORIZATION_POLICY_PATH);
  return policy.defaultUserRolePermissions.permissionGrantPoliciesAssigned.length > 0;
}

/** The body of the PATCH that lets users consent, or stops them. */
export function userConsentChange(isAllowed: boolean): object {
  const permissionGrantPoliciesAssigned = isAllowed ? [USER_CONSENT_POLICY] : [];
  return { defaultUserRolePermissions: { permissionGrantPoliciesAssigned } };
}
