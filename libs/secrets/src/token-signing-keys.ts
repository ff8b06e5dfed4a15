import { createHash, createPrivateKey, type KeyObject } from 'node:crypto';
import { OverloadedError, type TokenSigningKey } from '#domain';
import { FairLimiter } from '#limiter';
import { createSigningCertificate } from './certificates.js';
import type { Binding, Keyring } from './keyring.js';

export interface PrincipalName {
  readonly tenantId: string;
  readonly principalId: string;
}

export type TokenSigningMaterial = Pick<
  TokenSigningKey,
  'thumbprint' | 'certificate' | 'sealedPrivateKey'
>;

/** Finding an RSA key holds a thread of the pool, which signing also needs, for a tenth of a second. */
const limiter = new FairLimiter<[tenant: string]>({
  running: 1,
  waiting: 64,
  refusal: () => new OverloadedError('Too many certificates are being made.'),
});

function binding({ tenantId, principalId }: PrincipalName): Binding {
  return { tenant: tenantId, object: principalId, purpose: 'private-key' };
}

export async function generateTokenSigningKey(
  keyring: Keyring,
  owner: PrincipalName,
  { commonName, now, end }: { commonName: string; now: number; end: number },
): Promise<TokenSigningMaterial> {
  const { certificate, privateKey } = await limiter.run([owner.tenantId], () =>
    createSigningCertificate(commonName, now, (end - now) / 86_400_000),
  );
  const der = privateKey.export({ type: 'pkcs8', format: 'der' });
  return {
    // Graph names a certificate by its SHA-1 thumbprint. Nothing is trusted by it.
    thumbprint: createHash('sha1').update(certificate).digest('hex').toUpperCase(),
    certificate: certificate.toString('base64'),
    sealedPrivateKey: keyring.seal(der, binding(owner)),
  };
}

/** Slow enough that callers should keep the result. */
export function openTokenSigningKey(
  keyring: Keyring,
  owner: PrincipalName,
  { sealedPrivateKey }: TokenSigningMaterial,
): KeyObject {
  const der = keyring.unseal(sealedPrivateKey, binding(owner));
  return createPrivateKey({ key: der, type: 'pkcs8', format: 'der' });
}
