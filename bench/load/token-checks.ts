import { X509Certificate } from 'node:crypto';
import { DOMParser, XMLSerializer } from '@xmldom/xmldom';
import { createLocalJWKSet, jwtVerify, type JSONWebKeySet } from 'jose';
import { SignedXml } from 'xml-crypto';

const SIGNATURE = 'http://www.w3.org/2000/09/xmldsig#';

export interface Issued {
  readonly id: string;
  readonly issuedAt: number;
}

/** The first certificate in a metadata document. */
export function certificateIn(metadata: string): X509Certificate {
  const base64 = /X509Certificate>([^<]+)</.exec(metadata)?.[1] ?? '';
  return new X509Certificate(Buffer.from(base64, 'base64'));
}

/** Verifies each signature in a SAML message, and reads the assertion, which the last one covers. */
export function verifySaml(xml: string, certificate: X509Certificate, count = 1): Issued {
  const document = new DOMParser().parseFromString(xml, 'text/xml');
  const signatures = [...document.getElementsByTagNameNS(SIGNATURE, 'Signature')];
  if (signatures.length !== count) throw new Error(`A token must have ${count} signatures.`);
  const idAttribute = xml.includes(' AssertionID="') ? 'AssertionID' : undefined;
  let signed = '';
  for (const signature of signatures) {
    const verifier = new SignedXml({ publicCert: certificate.publicKey, idAttribute });
    verifier.loadSignature(new XMLSerializer().serializeToString(signature));
    if (!verifier.checkSignature(xml)) throw new Error('A token does not verify.');
    [signed = ''] = verifier.getSignedReferences();
  }
  const assertion = new DOMParser().parseFromString(signed, 'text/xml').documentElement;
  return {
    id: assertion?.getAttribute(idAttribute ?? 'ID') ?? '',
    issuedAt: Date.parse(assertion?.getAttribute('IssueInstant') ?? ''),
  };
}

export async function verifyJwt(token: string, keys: JSONWebKeySet): Promise<Issued> {
  const { payload } = await jwtVerify(token, createLocalJWKSet(keys), { algorithms: ['RS256'] });
  return { id: String(payload.jti ?? payload.uti), issuedAt: (payload.iat ?? NaN) * 1000 };
}
