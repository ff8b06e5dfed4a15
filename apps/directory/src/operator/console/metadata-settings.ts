import type { X509Certificate } from 'node:crypto';
import { certificatesOf, invalid, type Federation } from '#domain';
import {
  federationSettingsOf,
  MetadataError,
  parseCertificate,
  readProviderMetadata,
  thumbprint,
  type ProviderMetadata,
} from '#federation';
import {
  isIssuerTemplate,
  type CertificateResponse,
  type FederationMetadataResponse,
} from '#schema';
import { publicationOf } from '#sign-in';
import type { Call } from '../../graph/call.js';

type Protocol = ProviderMetadata['protocol'];

function read(document: Uint8Array | string, preferred: Protocol): ProviderMetadata {
  try {
    return readProviderMetadata(document, [...new Set([preferred, 'wsFed', 'saml'] as const)]);
  } catch (error) {
    throw error instanceof MetadataError ? invalid(error.message) : error;
  }
}

function certificateView(certificate: X509Certificate): CertificateResponse {
  return {
    thumbprint: thumbprint(certificate),
    subject: certificate.subject ?? '',
    notAfter: new Date(certificate.validTo).toISOString(),
  };
}

/** Those that login last read in the provider's metadata, or else those in the settings. */
export async function trustedCertificates(
  { services, tenantId }: Call,
  federation: Federation,
): Promise<CertificateResponse[]> {
  const read = federation.metadataUri
    ? await publicationOf<string[]>(services.expiring, tenantId, federation)
    : undefined;
  const all = new Set(read?.content ?? certificatesOf(federation));
  return [...all].map((encoded) => certificateView(parseCertificate(encoded)));
}

/**
 * Reads what to post as a domain's `federationConfiguration`, and lists its certificates for a
 * person to check.
 */
export function federationSettingsIn(
  document: Uint8Array | string,
  preferred: Protocol = 'wsFed',
): FederationMetadataResponse {
  const metadata = read(document, preferred);
  if (isIssuerTemplate(metadata.entityId)) {
    throw invalid("This metadata is for many tenants, and names no issuer. Use one tenant's.");
  }
  return {
    settings: federationSettingsOf(metadata),
    certificates: metadata.signingCertificates.map(certificateView),
  };
}
