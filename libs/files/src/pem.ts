import type * as Crypto from 'node:crypto';
import { binaryFormatOf } from './binary-formats.js';
import { FileProblem } from './file-problem.js';
import { problemWith } from './text-formats.js';

/** The end is optional here, so that a block without one can be named as cut short. */
const BLOCK = /-----BEGIN ([A-Z\d ]{1,40})-----([^-]*)(-----END \1-----)?/g;
const CERTIFICATE = /^(TRUSTED |X509 )?CERTIFICATE$/;
const PRIVATE_KEY = /^(RSA |EC |DSA )?PRIVATE KEY$/;
const ENCRYPTED = /-----BEGIN ENCRYPTED PRIVATE KEY|Proc-Type: 4,ENCRYPTED/;

const OTHER_BLOCKS: readonly (readonly [label: RegExp, what: string])[] = [
  [/REQUEST$/, 'a certificate request, which an authority has yet to sign'],
  [/^PKCS7$/, 'a PKCS #7 bundle (convert it with `openssl pkcs7 -print_certs -in <file>`)'],
  [/^OPENSSH /, 'an SSH key'],
  [/PRIVATE KEY$/, 'a private key'],
  [/PUBLIC KEY$/, 'a public key'],
  [CERTIFICATE, 'a certificate'],
];

interface Block {
  readonly label: string;
  readonly base64: string;
  readonly isWhole: boolean;
}

/** It is not imported, because the console loads this library too. */
function nodeCrypto(): typeof Crypto {
  return process.getBuiltinModule('node:crypto');
}

/** PEM is ASCII, so without zero bytes and a byte-order mark it reads the same in any encoding. */
function textOf(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
}

function parsed<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

/** Indentation, mail quoting and the `\n` of a JSON string may lie between a block's lines. */
function pemBlocks(text: string): Block[] {
  return [...text.matchAll(BLOCK)].map(([, label = '', body = '', end]) => ({
    label,
    base64: body.replace(/\\[rn]|\xc2\xa0|[\s>]/g, ''),
    isWhole: end !== undefined,
  }));
}

/** DER has no label, so it gets the one that it can be parsed as. */
function derBlocks(der: Buffer): Block[] {
  const certificate = parsed(() => new (nodeCrypto().X509Certificate)(der));
  if (certificate) return pemBlocks(certificate.toString());
  for (const type of ['pkcs8', 'pkcs1', 'sec1'] as const) {
    const key = parsed(() => nodeCrypto().createPrivateKey({ key: der, format: 'der', type }));
    if (key) return pemBlocks(key.export({ format: 'pem', type: 'pkcs8' }).toString());
  }
  return [];
}

function blocksIn(bytes: Buffer): Block[] {
  const format = binaryFormatOf(bytes);
  if (format) throw new FileProblem(format);
  const text = textOf(bytes);
  if (text.includes('-----BEGIN ')) return pemBlocks(text);
  return derBlocks(/^[a-z\d+/=\s]+$/i.test(text) ? Buffer.from(text, 'base64') : bytes);
}

function toPem(
  { label, base64, isWhole }: Block,
  noun: string,
  parse: (pem: string) => unknown,
): string {
  const pem = `-----BEGIN ${label}-----\n${base64.replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
  if (!isWhole) throw new FileProblem(`has a ${noun} that is cut short: its END line is missing.`);
  if (!parsed(() => parse(pem))) throw new FileProblem(`has a ${noun} that is damaged.`);
  return pem;
}

function lacking(noun: string, bytes: Buffer, blocks: readonly Block[]): FileProblem {
  const other = OTHER_BLOCKS.find(([kind]) => blocks.some(({ label }) => kind.test(label)));
  if (other) return new FileProblem(`holds ${other[1]}, but no ${noun}.`);
  return new FileProblem(problemWith(textOf(bytes), 'PEM') ?? `is not a ${noun} in PEM or DER.`);
}

/** Every certificate in PEM, DER or bare base64, as clean PEM. Text around them is passed over. */
export function certificatesIn(bytes: Buffer): string {
  const blocks = blocksIn(bytes);
  const certificates = blocks.filter(({ label }) => CERTIFICATE.test(label));
  if (certificates.length === 0) throw lacking('certificate', bytes, blocks);
  return certificates
    .map((block) => toPem(block, 'certificate', (pem) => new (nodeCrypto().X509Certificate)(pem)))
    .join('');
}

/** The first private key in PEM, DER or bare base64, as clean PEM. */
export function privateKeyIn(bytes: Buffer): string {
  const blocks = blocksIn(bytes);
  if (ENCRYPTED.test(textOf(bytes))) {
    throw new FileProblem(
      'is protected by a passphrase. Remove that with `openssl pkey -in <file>`.',
    );
  }
  const key = blocks.find(({ label }) => PRIVATE_KEY.test(label));
  if (!key) throw lacking('private key', bytes, blocks);
  return toPem(key, 'private key', nodeCrypto().createPrivateKey);
}
