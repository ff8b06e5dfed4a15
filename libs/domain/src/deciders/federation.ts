import type { Federation } from '../model/tenancy.js';

/** The certificates that an administrator has set, as DER in base64. */
export function certificatesOf(federation: Federation): string[] {
  const { signingCertificate, nextSigningCertificate, additionalSigningCertificates } = federation;
  return [signingCertificate, nextSigningCertificate, additionalSigningCertificates].flatMap(
    (text) => text ?? [],
  );
}

/** Whether something that was accepted from the provider no longer is. */
export function restricts(before: Federation, after: Federation): boolean {
  const kept = certificatesOf(after);
  const behavior = after.federatedIdpMfaBehavior ?? 'acceptIfMfaDoneByFederatedIdp';
  return (
    certificatesOf(before).some((certificate) => !kept.includes(certificate)) ||
    before.issuerUri !== after.issuerUri ||
    (before.allowSha1 === true && !after.allowSha1) ||
    (behavior !== 'acceptIfMfaDoneByFederatedIdp' && behavior !== before.federatedIdpMfaBehavior)
  );
}
