import { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { LRUCache } from 'lru-cache';
import { NS } from '../namespaces.js';
import { select, textOf } from '../xml/reader.js';
import { element, type Xml } from '../xml/writer.js';

const parsed = new LRUCache<string, X509Certificate>({ max: 1_000 });

/** Reads PEM or bare base64. It remembers results, so stored text can be passed on every sign-in. */
export function parseCertificate(text: string): X509Certificate {
  let certificate = parsed.get(text);
  if (!certificate) {
    try {
      const isPem = text.includes('-----BEGIN');
      certificate = new X509Certificate(isPem ? text : Buffer.from(text, 'base64'));
    } catch (cause) {
      throw new TypeError('This is not an X.509 certificate in PEM or base64.', { cause });
    }
    parsed.set(text, certificate);
  }
  return certificate;
}

/** Upper-case hex. SHA-1 is the form by which WIF and SharePoint trust a certificate. */
export function thumbprint(certificate: X509Certificate, hash: 'sha1' | 'sha256' = 'sha1'): string {
  const spaced = hash === 'sha1' ? certificate.fingerprint : certificate.fingerprint256;
  return spaced.replaceAll(':', '');
}

/** `xmlns` is needed unless the parent is in the signature namespace. */
export function writeKeyInfo(certificate: X509Certificate, xmlns?: string): Xml {
  const encoded = element('X509Certificate', {}, certificate.raw.toString('base64'));
  return element('KeyInfo', { xmlns }, element('X509Data', {}, encoded));
}

/** The certificates in the KeyInfo of a KeyDescriptor or Signature, as base64. */
export function readKeyInfo(parent: Element): string[] {
  return select(parent, NS.signature, 'KeyInfo', 'X509Data', 'X509Certificate').map(textOf);
}
