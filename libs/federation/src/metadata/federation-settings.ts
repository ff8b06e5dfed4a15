import type { Metadata } from './read-metadata.js';

/** A provider's metadata, as the properties of a domain's `federationConfiguration`. */
export function federationSettingsOf(metadata: Metadata): object {
  const { entityId, passiveEndpoint, signingCertificates } = metadata;
  const [first, next, ...others] = signingCertificates.map(({ raw }) => raw.toString('base64'));
  return {
    issuerUri: entityId,
    passiveSignInUri: passiveEndpoint,
    signOutUri: passiveEndpoint,
    signingCertificate: first,
    nextSigningCertificate: next ?? null,
    additionalSigningCertificates: others,
    preferredAuthenticationProtocol: 'wsFed',
  };
}
