import { invalid } from '#domain';
import { MetadataError, readMetadata, thumbprint, type Metadata } from '#federation';

function read(document: Uint8Array | string): Metadata {
  try {
    return readMetadata(document);
  } catch (error) {
    throw error instanceof MetadataError ? invalid(error.message) : error;
  }
}

/** What to post as a domain's `federationConfiguration`, and its certificates for a person to check. */
export function federationSettingsIn(document: Uint8Array | string): object {
  const { entityId, passiveEndpoint, signingCertificates } = read(document);
  const [first, next, ...others] = signingCertificates.map(({ raw }) => raw.toString('base64'));
  return {
    settings: {
      issuerUri: entityId,
      passiveSignInUri: passiveEndpoint,
      signOutUri: passiveEndpoint,
      signingCertificate: first,
      nextSigningCertificate: next ?? null,
      additionalSigningCertificates: others,
      preferredAuthenticationProtocol: 'wsFed',
    },
    certificates: signingCertificates.map((certificate) => ({
      thumbprint: thumbprint(certificate),
      subject: certificate.subject,
      notAfter: new Date(certificate.validTo).toISOString(),
    })),
  };
}
