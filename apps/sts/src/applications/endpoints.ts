import { accessTokenIssuerOf, v1IssuerOf } from '#domain';
import { ANY_TENANT, type Snapshot } from '#sign-in';

/** Stands for the tenant's id in documents that serve all tenants. */
export const TENANT_PLACEHOLDER = '{tenantid}';

export interface DocumentTenant {
  /** For issuers. */
  readonly id: string;
  /** For endpoints. */
  readonly path: string;
}

export function isAnyTenant(name: string): boolean {
  return name.toLowerCase() === ANY_TENANT;
}

/** OAuth has a second name for any tenant, `organizations`. */
export function namesNoTenant(name: string): boolean {
  return isAnyTenant(name) || name.toLowerCase() === 'organizations';
}

export async function documentTenant(
  snapshot: Snapshot,
  name: string,
): Promise<DocumentTenant | undefined> {
  if (isAnyTenant(name)) return { id: TENANT_PLACEHOLDER, path: ANY_TENANT };
  const tenant = await snapshot.tenant(name);
  return tenant && { id: tenant.id, path: tenant.id };
}

export function oauthEndpointOf(
  stsUrl: string,
  tenant: string,
  version: 1 | 2,
  name: string,
): string {
  return `${stsUrl}/${encodeURIComponent(tenant)}/oauth2/${version === 2 ? 'v2.0/' : ''}${name}`;
}

export function jwtIssuerOf(stsUrl: string, tenantId: string, version: 1 | 2): string {
  return version === 2 ? accessTokenIssuerOf(stsUrl, tenantId) : v1IssuerOf(stsUrl, tenantId);
}

export function passiveEndpointOf(stsUrl: string, tenant: string): string {
  return `${stsUrl}/${encodeURIComponent(tenant)}/wsfed`;
}

export function samlEndpointOf(stsUrl: string, tenant: string): string {
  return `${stsUrl}/${encodeURIComponent(tenant)}/saml2`;
}
