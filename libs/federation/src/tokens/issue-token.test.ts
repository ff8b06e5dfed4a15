import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SignedXml } from 'xml-crypto';
import { CLAIM, issueAssertion, issueToken, verifyToken } from '../index.js';
import { createSigningKey } from '../testing/signing-key.js';
import { AWKWARD_TEXTS, NOW, SIGNATURE, throughForm, TOKEN } from '../testing/tokens.js';
import { childElements } from '../xml/reader.js';

const key = await createSigningKey();
const expected = { ...TOKEN, certificates: [key.certificate], now: NOW };
const parse = (xml: string) =>
  new DOMParser({ onError: () => {} }).parseFromString(xml, 'text/xml').documentElement!;
const childNames = (xml: string) => childElements(parse(xml)).map((child) => child.localName);

const character = fc.oneof(
  fc.constantFrom(...'&<>"\'\r\n\t ;#/]$', '&amp;', '&#xD;', ']]>', '<!--', '\r\n', '\uFEFF'),
  fc
    .oneof(
      fc.integer({ min: 0x20, max: 0x7e }),
      fc.integer({ min: 0xa0, max: 0xd7ff }).filter((code) => code !== 0x2028 && code !== 0x2029),
      fc.integer({ min: 0xe000, max: 0xfffd }),
      fc.integer({ min: 0x10000, max: 0x10ffff }),
    )
    .map((code) => String.fromCodePoint(code)),
);
const text = fc.string({ unit: character, minLength: 1, maxLength: 20 });

/** The signed content according to xml-crypto alone. */
function oracle(wresult: string, idAttribute: string | undefined) {
  const verifier = new SignedXml({ publicCert: key.certificate.toString(), idAttribute });
  verifier.loadSignature(SIGNATURE.exec(wresult)![0]);
  expect(verifier.checkSignature(wresult)).toBe(true);
  return parse(verifier.getSignedReferences()[0]!);
}

describe.each(['saml20', 'saml11'] as const)('%s', (tokenType) => {
  test('any permitted text is signed as xml-crypto canonicalises it, and arrives unchanged', async () => {
    const values = fc.array(text, { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(text, text, text, values, async (nameId, party, claim, values) => {
        const names = { issuer: `urn:${party}.`, audience: `urn:${party}!` };
        const claims = { [claim]: values };
        const wresult = throughForm(
          await issueToken({ ...TOKEN, ...names, tokenType, nameId, claims }, key),
        );
        const signed = oracle(wresult, tokenType === 'saml11' ? 'AssertionID' : undefined);
        const signedValues = [...signed.getElementsByTagNameNS('*', 'AttributeValue')];
        expect(signedValues.map((value) => value.textContent)).toEqual(values);
        const token = verifyToken(wresult, { ...expected, ...names });
        expect([token.nameId, token.claims]).toEqual([nameId, claims]);
      }),
      { seed: 2012, numRuns: 150 },
    );
  });

  test.each(AWKWARD_TEXTS)('%j stays on one line and survives a form', async (value) => {
    const wresult = await issueToken({ ...TOKEN, tokenType, claims: { [CLAIM.name]: value } }, key);
    expect(wresult).not.toMatch(/[\r\n\t]/);
    expect(verifyToken(throughForm(wresult), expected).claims[CLAIM.name]).toEqual([value]);
  });

  test.each(['\0', '\x1b', '\x85', '\u2028', '\u2029', '\ud800', '\udc00', '\uffff'])(
    'refuses to write %j',
    async (nameId) => {
      await expect(issueToken({ ...TOKEN, tokenType, nameId }, key)).rejects.toThrow(/U\+\w{4}/);
    },
  );

  test('writes no valueless attribute and no empty statement', async () => {
    const claims = { a: undefined, b: null, c: '', d: [], e: [''] };
    expect(await issueToken({ ...TOKEN, tokenType, claims }, key)).not.toContain('Attribute');
  });

  test('is backdated by five minutes and lasts as long as asked', async () => {
    const wresult = await issueToken({ ...TOKEN, tokenType, lifetimeMinutes: 10 }, key);
    expect(verifyToken(wresult, expected)).toMatchObject({
      notBefore: new Date('2030-03-04T05:01:07.089Z'),
      expiresAt: new Date('2030-03-04T05:16:07.089Z'),
    });
  });
});

test('elements stand in the order that relying parties demand', async () => {
  expect(childNames(await issueToken(TOKEN, key)).join(' ')).toBe(
    'Lifetime AppliesTo RequestedSecurityToken TokenType RequestType KeyType',
  );
  expect(childNames(await issueAssertion(TOKEN, key)).join(' ')).toBe(
    'Issuer Signature Subject Conditions AttributeStatement AuthnStatement',
  );
  expect(childNames(await issueAssertion({ ...TOKEN, tokenType: 'saml11' }, key)).join(' ')).toBe(
    'Conditions AttributeStatement AuthenticationStatement Signature',
  );
});
