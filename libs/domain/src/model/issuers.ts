import { STS_APP_ID } from './built-in.js';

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
