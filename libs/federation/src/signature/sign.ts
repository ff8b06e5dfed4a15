import { hash, sign, type KeyObject, type X509Certificate } from 'node:crypto';
import { promisify } from 'node:util';
import { NS } from '../namespaces.js';
import { element, type Xml } from '../xml/writer.js';
import { ALGORITHM } from './algorithms.js';
import { writeKeyInfo } from './certificate.js';

/** An RSA key and its certificate, parsed once and kept. */
export interface SigningKey {
  readonly privateKey: KeyObject;
  readonly certificate: X509Certificate;
}

// With a callback, node:crypto signs on the thread pool.
const signOffLoop = promisify(sign);

const METHODS = [
  element('CanonicalizationMethod', { Algorithm: ALGORITHM.exclusiveC14n }),
  element('SignatureMethod', { Algorithm: ALGORITHM.rsaSha256 }),
];
const DIGEST_STEPS = [
  element(
    'Transforms',
    {},
    element('Transform', { Algorithm: ALGORITHM.enveloped }),
    element('Transform', { Algorithm: ALGORITHM.exclusiveC14n }),
  ),
  element('DigestMethod', { Algorithm: ALGORITHM.sha256 }),
];

const keyInfos = new WeakMap<X509Certificate, Xml>();

function keyInfoOf({ certificate }: SigningKey): Xml {
  const keyInfo = keyInfos.get(certificate) ?? writeKeyInfo(certificate);
  keyInfos.set(certificate, keyInfo);
  return keyInfo;
}

/** The Signature element to place inside `unsigned`, whose id attribute is `id`. */
export async function envelopedSignature(unsigned: Xml, id: string, key: SigningKey): Promise<Xml> {
  const digest = hash('sha256', unsigned.canonical, 'base64');
  const signed = [
    METHODS,
    element('Reference', { URI: `#${id}` }, DIGEST_STEPS, element('DigestValue', {}, digest)),
  ];
  // Canonicalised on its own, SignedInfo declares the namespace that it inherits in the document.
  const alone = element('SignedInfo', { xmlns: NS.signature }, signed);
  const value = await signOffLoop('sha256', Buffer.from(alone.canonical), key.privateKey);
  return element(
    'Signature',
    { xmlns: NS.signature },
    element('SignedInfo', {}, signed),
    element('SignatureValue', {}, value.toString('base64')),
    keyInfoOf(key),
  );
}
