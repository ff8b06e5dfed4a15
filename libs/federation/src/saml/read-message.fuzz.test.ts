import fc from 'fast-check';
import { expect, test } from 'vitest';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../../../test/support/fuzzing.js';
import {
  ParameterError,
  readPost,
  readReceivedMessage,
  readRedirect,
  signedRedirectUrl,
  TokenError,
  verifyPostedMessage,
  verifyQuerySignature,
} from '../index.js';
import { NS } from '../namespaces.js';
import { envelopedSignature } from '../signature/sign.js';
import { createSigningKey } from '../testing/signing-key.js';
import { element, isWritable } from '../xml/writer.js';
import { writeEnvelope } from './envelope.js';

const key = await createSigningKey();
const trust = { certificates: [key.certificate] };
const parameter = 'SAMLRequest';

const envelope = {
  id: '1',
  issuer: 'https://sp.test/a.b',
  destination: 'https://sts.test/saml2',
  issuedAt: new Date(0),
};
const content = [
  element('samlp:NameIDPolicy', { Format: 'urn:format', SPNameQualifier: 'urn:family' }),
  element(
    'samlp:RequestedAuthnContext',
    { Comparison: 'exact' },
    element('AuthnContextClassRef', { xmlns: NS.saml20 }, 'urn:class'),
  ),
];
const plain = writeEnvelope('AuthnRequest', envelope, content);
const signature = await envelopedSignature(plain, '_1', key, 'tenant');
const signed = writeEnvelope('AuthnRequest', envelope, signature, content).canonical;

const markup = fc.oneof(
  awkwardText,
  fc.constantFrom(
    '<!---->',
    '<?a b?>',
    '<![CDATA[a]]>',
    '&#0;',
    '&#x85;',
    '&#xD800;',
    '<!DOCTYPE a>',
    '<a>'.repeat(400),
  ),
  fc.constantFrom(
    ' ID="_1" ',
    ' IsPassive="1" ',
    ' AssertionConsumerServiceIndex="x" ',
    ' xmlns="" ',
    '<samlp:Scoping/>',
  ),
);

/** Any other error would be a 500. */
function refusing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ParameterError || error instanceof TokenError) return undefined;
    throw error;
  }
}

test('a request is refused, or holds only what an answer can repeat', FUZZ_TIMEOUT, () => {
  const outcomes = new Set<boolean>();
  const property = fc.property(edited(plain.canonical, markup), (xml) => {
    const message = refusing(() => readReceivedMessage({ parameter, xml }));
    outcomes.add(message === undefined);
    expect(
      Object.values(message ?? {})
        .flat()
        .map(String)
        .filter((value) => !isWritable(value)),
    ).toEqual([]);
  });
  fc.assert(property, fuzzing(3_000));
  expect(outcomes.size).toBe(2);
});

test('an edited signed request is refused, or says what was signed', FUZZ_TIMEOUT, () => {
  const original = verifyPostedMessage({ parameter, xml: signed }, trust).message;
  const outcomes = new Set<boolean>();
  const property = fc.property(edited(signed, markup), (xml) => {
    const verified = refusing(() => verifyPostedMessage({ parameter, xml }, trust));
    outcomes.add(verified === undefined);
    if (verified) expect(verified.message).toEqual(original);
  });
  fc.assert(property, fuzzing(1_000));
  expect(outcomes.size).toBe(2);
});

test('an edited signed query is refused, or says what was signed', FUZZ_TIMEOUT, async () => {
  const message = { parameter, xml: plain.canonical, relayState: '/a b' } as const;
  const url = await signedRedirectUrl(envelope.destination, message, key, 'tenant');
  const insertions = fc.oneof(
    awkwardText,
    fc.constantFrom('&RelayState=x', '&RelayState', '&SAMLResponse=AA', '&SigAlg='),
  );
  const outcomes = new Set<boolean>();
  const property = fc.property(edited(url, insertions), (changed) => {
    const read = refusing(() => readRedirect(changed));
    const signer = read && refusing(() => verifyQuerySignature(read.signature, trust));
    outcomes.add(signer === undefined);
    if (signer) expect(read).toMatchObject(message);
  });
  fc.assert(property, fuzzing(2_000));
  expect(outcomes.size).toBe(2);
});

test('a form of any shape, with any bytes, gives text or a ParameterError', FUZZ_TIMEOUT, () => {
  const names = fc.constantFrom('SAMLRequest', 'SAMLResponse', 'RelayState', '__proto__');
  const bytes = fc
    .uint8Array({ maxLength: 60 })
    .map((each) => Buffer.from(each).toString('base64'));
  const form = fc.oneof(
    fc.dictionary(names, fc.oneof(bytes, bytes, fc.anything({ maxDepth: 1 }))),
    fc.anything(),
  );
  const property = fc.property(form, (given) => {
    const { xml = '', relayState = '' } = refusing(() => readPost(given)) ?? {};
    expect([typeof xml, typeof relayState]).toEqual(['string', 'string']);
  });
  fc.assert(property, fuzzing(2_000));
});
