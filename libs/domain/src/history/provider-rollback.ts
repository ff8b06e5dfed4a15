import { certificatesOf, type Federation } from '../model/federation.js';

/**
 * How far a domain's provider can be set back. Nothing is trusted afterwards that is not trusted
 * now: a certificate or a secret may go, but none comes back. A metadata address stays, because
 * without it the stored certificates would count again, which the provider may have withdrawn.
 */
export function federationAfterRollback(
  then: Federation | undefined,
  now: Federation | undefined,
): Federation | undefined {
  if (!then || !now) return undefined;
  if (then.preferredAuthenticationProtocol !== now.preferredAuthenticationProtocol) return now;
  const trusted = certificatesOf(now);
  const kept = (certificate: string | undefined): string | undefined =>
    certificate && trusted.includes(certificate) ? certificate : undefined;
  // A former issuer needs its own keys. With another's nobody could sign in, and keys that are
  // read from an address are not the stored ones.
  const readsKeys = now.preferredAuthenticationProtocol === 'oidc' || now.metadataUri;
  const hasFormerKeys = !readsKeys && kept(then.signingCertificate);
  if (then.issuerUri !== now.issuerUri && !hasFormerKeys) return now;
  const settings = {
    ...then,
    id: now.id,
    signingCertificate: kept(then.signingCertificate) ?? now.signingCertificate,
    nextSigningCertificate: kept(then.nextSigningCertificate),
    additionalSigningCertificates: then.additionalSigningCertificates?.filter(kept),
    metadataUri: now.metadataUri,
    clientId: now.clientId,
    sealedClientSecret: now.sealedClientSecret,
  };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given) as unknown as Federation;
}
