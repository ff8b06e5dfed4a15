import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../../../test/support/fuzzing.js';
import {
  issueAssertion,
  issueToken,
  MetadataError,
  readMetadata,
  TokenError,
  verifyToken,
  writeMetadata,
} from '../index.js';
import { MARKUP, withElements } from '../testing/forgeries.js';
import { createSigningKey } from '../testing/signing-key.js';
import { NOW, SIGNATURE, TOKEN } from '../testing/tokens.js';

const [key, foreignKey] = await Promise.all([createSigningKey(), createSigningKey()]);
const expected = { ...TOKEN, certificates: [key.certificate], now: NOW };

// A parser's own complaints would put a stranger's text in the server's log.
const printing = [vi.spyOn(console, 'error'), vi.spyOn(console, 'warn')];
afterEach(() => expect(printing.flatMap(({ mock }) => mock.calls)).toEqual([]));

test.each(['saml20', 'saml11'] as const)(
  'an altered %s token is refused, or says exactly what was signed',
  FUZZ_TIMEOUT,
  async (tokenType) => {
    const genuine = await issueToken({ ...TOKEN, tokenType }, key);
    const assertion = await issueAssertion({ ...TOKEN, tokenType }, key);
    const signature = SIGNATURE.exec(assertion)![0];
    const selfSigned = await issueAssertion({ ...TOKEN, tokenType, nameId: 'eve' }, foreignKey);
    const unsigned = selfSigned.replace(SIGNATURE, '');
    const wrapping = fc.constantFrom(
      ...[assertion, signature, selfSigned, unsigned, unsigned.replaceAll(TOKEN.id, 'other')],
      ...[assertion.replace(signature, ''), `<Object>${assertion}</Object>`, '<!--eve-->'],
    );
    const forgeries = fc.oneof(
      edited(genuine, fc.oneof(MARKUP, awkwardText)),
      ...[genuine, unsigned, selfSigned.replace(SIGNATURE, signature)].map((text) =>
        withElements(text, wrapping),
      ),
    );

    const signed = verifyToken(genuine, expected);
    const outcomes = new Set<string>();
    const property = fc.property(forgeries, (wresult) => {
      try {
        expect(verifyToken(wresult, expected)).toEqual(signed);
        outcomes.add('accepted');
      } catch (error) {
        if (!(error instanceof TokenError)) throw error;
        outcomes.add(error.reason);
      }
    });
    const examples: [string][] = [[genuine.replace(' IssueInstant=', ' 😀=""$&')]];
    fc.assert(property, { ...fuzzing(1_000), examples });
    expect([...outcomes]).toEqual(expect.arrayContaining(['accepted', 'malformed', 'altered']));
  },
);

test('altered metadata is read, or gives a MetadataError', FUZZ_TIMEOUT, async () => {
  const content = { id: 'a', entityId: TOKEN.issuer, passiveEndpoint: 'https://sts.test/wsfed' };
  const document = await writeMetadata({ ...content, signingCertificates: [key.certificate] }, key);
  const outcomes = new Set<string>();
  const property = fc.property(edited(document, fc.oneof(MARKUP, awkwardText)), (text) => {
    try {
      expect(readMetadata(Buffer.from(text)).signingCertificates).not.toHaveLength(0);
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof MetadataError)) throw error;
      outcomes.add(error.reason);
    }
  });
  fc.assert(property, fuzzing(500));
  expect([...outcomes]).toEqual(expect.arrayContaining(['read', 'malformed']));
});
