import { SignedXml } from 'xml-crypto';
import { CLAIM, TokenError, type SigningKey, type TokenContent } from '../index.js';
import { ALGORITHM } from '../signature/algorithms.js';
import { privateKeyPem } from './signing-key.js';

export const NOW = new Date('2030-03-04T05:06:07.089Z');

export const TOKEN = {
  id: '0b5f6c1e-1111-4222-8333-444455556666',
  issuer: 'https://sts.test/issuer',
  audience: 'https://app.test',
  issuedAt: NOW,
  authenticatedAt: new Date('2030-03-04T05:00:00Z'),
  nameId: 'subject-1',
  claims: { [CLAIM.name]: 'ada@fabrikam.test', [CLAIM.role]: ['Reader', 'Writer'] },
} satisfies TokenContent;

export const SIGNATURE = /<Signature .*<\/Signature>/s;

export const AWKWARD_TEXTS = [
  'R&D <"x"> &amp;',
  'Zoë 李 😀',
  '1 Elm St\r\nFlat 2',
  'a\nb',
  ' \ta\rb ',
  ']]> <!-- <? \uFFFD $&',
];

/** What a browser's form does to a field. */
export function throughForm(text: string): string {
  return text.replace(/\r\n|\r|\n/g, '\r\n');
}

/** Signs an assertion anew with xml-crypto, as another product would. */
export function resign(
  assertion: string,
  key: SigningKey,
  { signature = ALGORITHM.rsaSha256 as string, digest = ALGORITHM.sha256 as string } = {},
): string {
  const signer = new SignedXml({
    privateKey: privateKeyPem(key),
    idAttribute: assertion.includes('AssertionID') ? 'AssertionID' : undefined,
    signatureAlgorithm: signature,
    canonicalizationAlgorithm: ALGORITHM.exclusiveC14n,
  });
  signer.addReference({
    xpath: '/*',
    digestAlgorithm: digest,
    transforms: [ALGORITHM.enveloped, ALGORITHM.exclusiveC14n],
  });
  const unsigned = assertion.replace(SIGNATURE, '');
  signer.computeSignature(unsigned);
  return unsigned.replace(/<\/(saml:)?Assertion>$/, (end) => signer.getSignatureXml() + end);
}

/** The reason for which a token was refused, or `accepted`. */
export function verdict(verify: () => unknown): string {
  try {
    verify();
    return 'accepted';
  } catch (error) {
    if (error instanceof TokenError) return error.reason;
    throw error;
  }
}
