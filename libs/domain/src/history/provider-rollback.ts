import { certificatesOf, type Federation } from '../model/federation.js';

/**
 * How far a domain's provider can be set back. Nothing is trusted afterwards that is not trusted
 * now: a certificate, a metadata address or a secret may go, but none comes back.
 */
export function federationAfterRollback(
  then: Federation | undefined,
  now: Federation | undefined,
): Federation | undefined {
  if (!then || !now) return undefined;
  if (then.preferredAuthenticationProtocol !== now.preferredAuthenticationProtocol) return now;
  // Whoever has the issuer's address or the metadata's says which keys are trusted.
  const isOidc = now.preferredAuthenticationProtocol === 'oidc';
  if (isOidc && then.issuerUri !== now.issuerUri) return now;
  const trusted = certificatesOf(now);
  const kept = (certificate: string | undefined): string | undefined =>
    certificate && trusted.includes(certificate) ? certificate : undefined;
  const settings = {
    ...then,
    id: now.id,
    signingCertificate: kept(then.signingCertificate) ?? now.signingCertificate,
    nextSigningCertificate: kept(then.nextSigningCertificate),
    additionalSigningCertificates: then.additionalSigningCertificates?.filter(kept),
    metadataUri: then.metadataUri && now.metadataUri,
    clientId: now.clientId,
    sealedClientSecret: now.sealedClientSecret,
  };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given) as unknown as Federation;
}
