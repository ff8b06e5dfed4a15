import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../../../test/support/fuzzing.js';
import {
  MetadataError,
  readProviderMetadata,
  readRedirect,
  signedRedirectUrl,
  TokenError,
  verifyLogoutRequest,
  verifyResponse,
  writeLogoutRequest,
  writeMetadata,
} from '../index.js';
import { MARKUP, withElements } from '../testing/forgeries.js';
import { ASKED, assertionOf, DS_SIGNATURE, responseAround, signed } from '../testing/responses.js';
import { createSigningKey } from '../testing/signing-key.js';
import { NOW } from '../testing/tokens.js';

const key = await createSigningKey();
const expected = { ...ASKED, certificates: [key.certificate] };
const pieces = fc.oneof(MARKUP, awkwardText);

// A parser's own complaints would put a stranger's text in the server's log.
const printing = [vi.spyOn(console, 'error'), vi.spyOn(console, 'warn')];
afterEach(() => expect(printing.flatMap(({ mock }) => mock.calls)).toEqual([]));

/** The reasons for which `read` refused the texts. It may throw only an error of that kind. */
function outcomesOf(
  texts: fc.Arbitrary<string>,
  Refusal: typeof TokenError | typeof MetadataError,
  read: (text: string) => void,
) {
  const outcomes = new Set<string>();
  const property = fc.property(texts, (text) => {
    try {
      read(text);
      outcomes.add('accepted');
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      outcomes.add(error.reason);
    }
  });
  fc.assert(property, fuzzing(600));
  return [...outcomes];
}

test('an altered response is refused, or says exactly what was signed', FUZZ_TIMEOUT, () => {
  const assertion = signed(assertionOf('ada'), key);
  const signature = DS_SIGNATURE.exec(assertion)![0];
  const [plain, both] = [responseAround(assertion), signed(responseAround(assertion), key)];
  const evil = assertionOf('eve');
  const wrapping = fc.constantFrom(
    ...[assertion, signature, evil, both, DS_SIGNATURE.exec(both)![0], '<samlp:Extensions/>'],
    ...[assertion.replace(signature, ''), '<saml:NameID>eve</saml:NameID>'],
  );
  const forgeries = fc.oneof(
    ...[plain, both].map((text) => edited(text, pieces)),
    ...[plain, both, responseAround(evil)].map((text) => withElements(text, wrapping)),
  );
  const genuine = verifyResponse(plain, expected);
  const read = (xml: string) => expect(verifyResponse(xml, expected)).toEqual(genuine);
  expect(outcomesOf(forgeries, TokenError, read)).toEqual(
    expect.arrayContaining(['accepted', 'malformed', 'altered']),
  );
});

test('whatever a provider signs as a logout is read or refused', FUZZ_TIMEOUT, async () => {
  const destination = 'https://login.test/out';
  const xml = writeLogoutRequest(
    { id: 'a', issuer: ASKED.issuer, destination, issuedAt: NOW },
    { nameId: 'ada' },
  );
  const { signature } = readRedirect(
    await signedRedirectUrl(destination, { parameter: 'SAMLRequest', xml }, key, 't'),
  )!;
  const read = (text: string) => {
    const message = { parameter: 'SAMLRequest', xml: text, signature } as const;
    expect(verifyLogoutRequest(message, { ...expected, destination }).id).toMatch(/^[\w.-]+$/);
  };
  expect(outcomesOf(edited(xml, pieces), TokenError, read)).toEqual(
    expect.arrayContaining(['accepted', 'malformed']),
  );
});

test("a provider's altered metadata is read, or gives a MetadataError", FUZZ_TIMEOUT, async () => {
  const saml = { endpoint: 'https://provider.test/saml', wantsSignedRequests: false };
  const content = { id: 'a', entityId: ASKED.issuer, saml, signingCertificates: [key.certificate] };
  const texts = edited(await writeMetadata(content, key), pieces);
  const read = (text: string) =>
    expect(new URL(readProviderMetadata(Buffer.from(text)).signInUrl).protocol).toBe('https:');
  expect(outcomesOf(texts, MetadataError, read)).toEqual(
    expect.arrayContaining(['accepted', 'malformed']),
  );
});
