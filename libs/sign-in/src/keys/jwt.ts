import type { X509Certificate } from 'node:crypto';
import { signRsaSha256, thumbprint } from '#federation';
import type { ActiveKey } from './signing-keys.js';

const headers = new WeakMap<ActiveKey, string>();

function encode(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url');
}

/** A certificate's `x5t`, or with SHA-256 its `x5t#S256`. */
export function joseThumbprint(certificate: X509Certificate, hash?: 'sha256'): string {
  return Buffer.from(thumbprint(certificate, hash), 'hex').toString('base64url');
}

function headerOf(key: ActiveKey, typ: string): string {
  return encode({ typ, alg: 'RS256', x5t: joseThumbprint(key.certificate), kid: key.id });
}

/** An RS256 JWT, signed in a turn of the tenant that it names. */
export async function signJwt(
  claims: { readonly tid: string },
  key: ActiveKey,
  type?: string,
): Promise<string> {
  if (!headers.has(key)) headers.set(key, headerOf(key, 'JWT'));
  const header = type ? headerOf(key, type) : headers.get(key);
  const signed = `${header}.${encode(claims)}`;
  const signature = await signRsaSha256(Buffer.from(signed, 'latin1'), key.privateKey, claims.tid);
  return `${signed}.${signature.toString('base64url')}`;
}
