import type { ProviderMetadata } from './read-provider-metadata.js';

/** A provider's metadata, as the properties of a domain's `federationConfiguration`. */
export function federationSettingsOf(metadata: ProviderMetadata): object {
  const { protocol, entityId, signInUrl, signOutUrl, signingCertificates } = metadata;
  const [first, next, ...others] = signingCertificates.map(({ raw }) => raw.toString('base64'));
  return {
    issuerUri: entityId,
    passiveSignInUri: signInUrl,
    signOutUri: signOutUrl ?? null,
    signingCertificate: first,
    nextSigningCertificate: next ?? null,
    additionalSigningCertificates: others,
    preferredAuthenticationProtocol: protocol,
    ...(protocol === 'saml' && {
      requestBinding: metadata.binding,
      isSignedAuthenticationRequestRequired: metadata.wantsSignedRequests,
    }),
  };
}
