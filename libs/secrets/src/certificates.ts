import 'reflect-metadata';
import { KeyObject, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import type * as X509 from '@peculiar/x509';

const DAY_MS = 86_400_000;
const RSA = {
  name: 'RSASSA-PKCS1-v1_5',
  hash: 'SHA-256',
  modulusLength: 2048,
  publicExponent: new Uint8Array([1, 0, 1]),
};
const ELLIPTIC = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

/** Loaded on demand: most starts make no certificate. */
async function library(): Promise<typeof X509> {
  return import('@peculiar/x509');
}

function keyPair(algorithm: typeof RSA | typeof ELLIPTIC): Promise<webcrypto.CryptoKeyPair> {
  return webcrypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
}

function validity(now: number, days: number): { notBefore: Date; notAfter: Date } {
  return { notBefore: new Date(now - DAY_MS), notAfter: new Date(now + Math.round(days * DAY_MS)) };
}

export interface SelfSigned {
  readonly certificate: Buffer;
  readonly privateKey: KeyObject;
  readonly notAfter: Date;
}

/** An RSA-2048 key with a self-signed certificate in DER, for signing tokens. */
export async function createSigningCertificate(
  commonName: string,
  now: number,
  days: number,
): Promise<SelfSigned> {
  const [x509, keys] = await Promise.all([library(), keyPair(RSA)]);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: [{ CN: [commonName] }],
    ...validity(now, days),
    keys,
    signingAlgorithm: RSA,
    extensions: [new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true)],
  });
  return {
    certificate: Buffer.from(certificate.rawData),
    privateKey: KeyObject.from(keys.privateKey),
    notAfter: certificate.notAfter,
  };
}

/** All in PEM. */
export interface ServerCertificate {
  readonly authority: string;
  readonly certificate: string;
  readonly privateKey: string;
}

/**
 * A TLS certificate for the hosts, and the authority that signed it. The authority's key is thrown
 * away, so whoever trusts it trusts this one certificate and no other. Apple's systems refuse a
 * certificate that lasts more than 825 days.
 */
export async function createServerCertificate(
  hosts: readonly string[],
  now: number,
): Promise<ServerCertificate> {
  const x509 = await library();
  const [authorityKeys, keys] = await Promise.all([keyPair(ELLIPTIC), keyPair(ELLIPTIC)]);
  const terms = { ...validity(now, 820), signingAlgorithm: ELLIPTIC };
  const authority = await x509.X509CertificateGenerator.createSelfSigned({
    name: [{ CN: [`Tenantry local CA ${webcrypto.randomUUID().slice(0, 8)}`] }],
    ...terms,
    keys: authorityKeys,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(authorityKeys.publicKey),
    ],
  });
  const certificate = await x509.X509CertificateGenerator.create({
    subject: [{ CN: ['Tenantry'] }],
    issuer: authority.subjectName,
    ...terms,
    publicKey: keys.publicKey,
    signingKey: authorityKeys.privateKey,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(
        hosts.map((value) => ({ type: isIP(value) ? 'ip' : 'dns', value })),
      ),
      await x509.AuthorityKeyIdentifierExtension.create(authorityKeys.publicKey),
    ],
  });
  return {
    authority: `${authority.toString('pem')}\n`,
    certificate: `${certificate.toString('pem')}\n`,
    privateKey: KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}
