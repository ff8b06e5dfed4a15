import { X509Certificate } from 'node:crypto';
import { jwtVerify } from 'jose';
import { isInForce, isProvingCertificate, LEGACY_GRAPH_APP_ID, type Registration } from '#domain';

/** Whether the proof is a current JWT that one of the holder's own valid certificates signed. */
export async function isProofOfPossession(
  proof: unknown,
  { id, keyCredentials }: Pick<Registration, 'keyCredentials'> & { readonly id: string },
  now: number,
): Promise<boolean> {
  if (typeof proof !== 'string') return false;
  const expected = {
    issuer: id,
    audience: LEGACY_GRAPH_APP_ID,
    requiredClaims: ['nbf', 'exp'],
    currentDate: new Date(now),
  };
  for (const key of keyCredentials) {
    if (!isProvingCertificate(key) || !isInForce(key, now)) continue;
    const { publicKey } = new X509Certificate(Buffer.from(key.certificate, 'base64'));
    if (await jwtVerify(proof, publicKey, expected).catch(() => false)) return true;
  }
  return false;
}
