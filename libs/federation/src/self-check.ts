import type { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { MetadataError, TokenError } from './errors.js';
import { parseMetadata, readMetadata, type Metadata } from './metadata/read-metadata.js';
import { NS } from './namespaces.js';
import { parseCertificate, readKeyInfo } from './signature/certificate.js';
import { verifySignature } from './signature/verify.js';
import { locateAssertion } from './tokens/locate-assertion.js';
import { readAssertion } from './tokens/read-assertion.js';
import { verifyToken, type VerifiedToken } from './tokens/verify-token.js';
import { select } from './xml/reader.js';

// For diagnosis only. Anyone can sign a document with a certificate of their own, so these show
// that one is intact and readable, never that it can be trusted.

function embeddedCertificates(signed: Element): X509Certificate[] {
  const signatures = select(signed, NS.signature, 'Signature');
  const encoded = signatures.flatMap(readKeyInfo);
  if (signatures.length > 0 && encoded.length === 0) {
    throw new TokenError('unknown-key', 'The signature has no certificate to check it against.');
  }
  try {
    return encoded.map(parseCertificate);
  } catch (cause) {
    throw new TokenError('malformed', 'The embedded certificate cannot be read.', { cause });
  }
}

/** Verifies a token against its own certificate, at its own issue time. Never use it to sign in. */
export function selfCheckToken(
  wresult: string,
  options: { allowSha1?: boolean } = {},
): VerifiedToken {
  const { element } = locateAssertion(wresult);
  return verifyToken(wresult, {
    certificates: embeddedCertificates(element),
    allowSha1: options.allowSha1,
    issuer: () => true,
    audience: () => true,
    now: readAssertion(element).issuedAt,
  });
}

/** Reads metadata, and verifies its signature, if it has one, against its own certificate. */
export function selfCheckMetadata(
  source: Uint8Array | string,
  options: { allowSha1?: boolean } = {},
): Metadata & { readonly signedBy: X509Certificate | undefined } {
  const metadata = readMetadata(source);
  const { document, root } = parseMetadata(source);
  try {
    const { certificate } = verifySignature(
      { document, element: root, idAttribute: 'ID' },
      { certificates: embeddedCertificates(root), allowSha1: options.allowSha1 },
    );
    return { ...metadata, signedBy: certificate };
  } catch (error) {
    if (!(error instanceof TokenError)) throw error;
    if (error.reason === 'unsigned') return { ...metadata, signedBy: undefined };
    throw new MetadataError('signature', error.message, { cause: error });
  }
}
