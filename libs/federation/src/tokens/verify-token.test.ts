import { describe, expect, test } from 'vitest';
import {
  CLAIM,
  issueAssertion,
  issueToken,
  verifyToken,
  type TokenExpectations,
} from '../index.js';
import { NS } from '../namespaces.js';
import { ALGORITHM } from '../signature/algorithms.js';
import { createSigningKey } from '../testing/signing-key.js';
import { NOW, resign, SIGNATURE, throughForm, TOKEN, verdict } from '../testing/tokens.js';

const [key, foreignKey] = await Promise.all([createSigningKey(), createSigningKey()]);
const expected = { ...TOKEN, certificates: [key.certificate], now: NOW };
const check = (wresult: string, overrides: Partial<TokenExpectations> = {}) =>
  verdict(() => verifyToken(wresult, { ...expected, ...overrides }));
const nameIn = (wresult: string) => verifyToken(wresult, expected).claims[CLAIM.name];
const minutes = (count: number, ms = 0) => ({ now: new Date(+NOW + count * 60_000 + ms) });
const response = (token: string, beside = '', trust: string = NS.trust2005) =>
  `<t:RequestSecurityTokenResponse xmlns:t="${trust}">${beside}<t:RequestedSecurityToken>${token}` +
  '</t:RequestedSecurityToken></t:RequestSecurityTokenResponse>';
const collection = (responses: string) =>
  `<RequestSecurityTokenResponseCollection xmlns="${NS.trust13}">${responses}` +
  '</RequestSecurityTokenResponseCollection>';

describe.each(['saml20', 'saml11'] as const)('%s', async (tokenType) => {
  const token = { ...TOKEN, tokenType };
  const good = await issueAssertion(token, key);
  const signature = SIGNATURE.exec(good)![0];
  const unsigned = good.replace(signature, '');
  const forged = unsigned.replace('ada@', 'eve@');
  const inside = (assertion: string, extra: string) =>
    assertion.replace(/<\/(saml:)?Assertion>$/, (end) => extra + end);

  test('returns what was signed', async () => {
    expect(verifyToken(await issueToken(token, key), expected)).toMatchObject({
      tokenType,
      id: `_${TOKEN.id}`,
      issuer: TOKEN.issuer,
      audience: TOKEN.audience,
      nameId: TOKEN.nameId,
      authenticatedAt: TOKEN.authenticatedAt,
      expiresAt: minutes(60).now,
      acceptedUntil: minutes(65).now,
      claims: { [CLAIM.name]: ['ada@fabrikam.test'], [CLAIM.role]: ['Reader', 'Writer'] },
    });
  });

  test.each([
    ['bare', good],
    ['with a byte-order mark and a declaration', `\uFEFF<?xml version="1.0"?>\n${good}\n`],
    ['in WS-Trust 2005', response(`\n ${good}\n`)],
    ['in a WS-Trust 1.3 collection', collection(response(good, '', NS.trust13))],
    ['with a value in CDATA', good.replace('ada@', '<![CDATA[ada@]]>')],
    [
      'signed with SHA-512',
      resign(good, key, { signature: ALGORITHM.rsaSha512, digest: ALGORITHM.sha512 }),
    ],
  ])('accepts an assertion %s', (_name, wresult) => {
    expect(nameIn(wresult)).toEqual(['ada@fabrikam.test']);
  });

  test.each([
    ['a changed claim', response(good.replace('ada@', 'eve@')), 'altered'],
    ['no signature', response(unsigned), 'unsigned'],
    ['a second assertion before', response(forged + good), 'malformed'],
    ['a second assertion after', response(good + forged), 'malformed'],
    ['the real assertion wrapped in a forged one', response(inside(forged, good)), 'malformed'],
    ['the real assertion moved aside', response(forged, `<x>${good}</x>`), 'malformed'],
    [
      'the real assertion inside the signature',
      inside(forged, signature.replace('</Signature>', `<Object>${unsigned}</Object></Signature>`)),
      'malformed',
    ],
    ['an assertion out of place', response(`<x>${good}</x>`), 'malformed'],
    ['an unknown envelope', response(good, '', 'urn:other'), 'malformed'],
    [
      'two responses',
      collection(response(good, '', NS.trust13) + response('', '', NS.trust13)),
      'malformed',
    ],
    ['a signature outside the assertion', response(unsigned, signature), 'malformed'],
    ['two signatures', inside(good, signature), 'malformed'],
    ['two references', good.replace(/<Reference .*<\/Reference>/, '$&$&'), 'malformed'],
    ['a reference to something else', good.replace(/URI="[^"]*"/, 'URI=""'), 'malformed'],
    [
      'its id used twice',
      response(good, `<x ID="_${TOKEN.id}" AssertionID="_${TOKEN.id}"/>`),
      'malformed',
    ],
    ['a comment inside a value', good.replace('ada@', 'ada<!---->@'), 'malformed'],
    ['a processing instruction inside a value', good.replace('ada@', 'ada<?x?>@'), 'malformed'],
    ['a DOCTYPE', `<!DOCTYPE x [<!ENTITY e "e">]>${good}`, 'malformed'],
    ['HMAC', good.replace(ALGORITHM.rsaSha256, `${NS.signature}hmac-sha1`), 'algorithm'],
    [
      'an extra transform',
      good.replace('</Transforms>', '<Transform Algorithm="x"/>$&'),
      'algorithm',
    ],
    ['a cut end', good.slice(0, -5), 'malformed'],
    ['text after its end', `${good}x`, 'malformed'],
    ['nothing in it', '', 'malformed'],
    ['more than 256 KiB', response(good, 'é'.repeat(128 * 1024)), 'too-large'],
    ['nesting past 64', response(good, '<x>'.repeat(64) + '</x>'.repeat(64)), 'too-large'],
    [
      'a flood of attributes',
      response(good, `<x ${[...Array(33).keys()].map((n) => `a${n}=""`).join(' ')}/>`),
      'too-large',
    ],
    [
      'attributes spread over many tags',
      response(good, `<x a="" b = '' c=""/>`.repeat(1_500)),
      'too-large',
    ],
    ['a flood of tags', response(good, '<x/>'.repeat(6_000)), 'too-large'],
  ])('refuses a token with %s', (_name, wresult, reason) => {
    expect(check(wresult)).toBe(reason);
  });

  test('trusts each pinned certificate, and never the one in the token', async () => {
    expect(check(await issueToken(token, foreignKey))).toBe('unknown-key');
    const disguised = { privateKey: foreignKey.privateKey, certificate: key.certificate };
    expect(check(await issueToken(token, disguised))).toBe('unknown-key');
    expect(check(good, { certificates: [] })).toBe('unknown-key');
    const certificates = [foreignKey.certificate, key.certificate];
    expect(verifyToken(good, { ...expected, certificates }).certificate).toBe(key.certificate);
  });

  test.each([{ signature: ALGORITHM.rsaSha1 }, { digest: ALGORITHM.sha1 }])(
    'takes %j only where SHA-1 is enabled',
    (algorithms) => {
      const wresult = resign(good, key, algorithms);
      expect([check(wresult), check(wresult, { allowSha1: true })]).toEqual([
        'algorithm',
        'accepted',
      ]);
    },
  );

  test('checks issuer and audience exactly', () => {
    expect(check(good, { issuer: TOKEN.issuer.toUpperCase() })).toBe('issuer');
    expect(check(good, { issuer: () => false })).toBe('issuer');
    expect(check(good, { audience: `${TOKEN.audience}/` })).toBe('audience');
  });

  test('allows five minutes of skew and no more', () => {
    const times = [minutes(-10, -1), minutes(-10), minutes(65, -1), minutes(65)];
    expect(times.map((now) => check(good, now))).toEqual([
      'not-yet-valid',
      'accepted',
      'accepted',
      'expired',
    ]);
  });

  const restriction = /<((?:saml:)?AudienceRestriction\w*)>.*<\/\1>/;
  test.each([
    ['no audience', good.replace(restriction, ''), 'audience'],
    [
      'a second restriction, to others',
      good.replace(restriction, (it) => it + it.replace('app.', 'x.')),
      'audience',
    ],
    ['an unknown condition', good.replace(restriction, '$&<Other/>'), 'malformed'],
    ['no expiry', good.replace(/ NotOnOrAfter="[^"]*"/, ''), 'malformed'],
    ['an unreadable expiry', good.replace(/(NotOnOrAfter=)"[^"]*"/, '$1"May 2099"'), 'malformed'],
    ['no bearer confirmation', good.replaceAll(':bearer', ':holder-of-key'), 'malformed'],
  ])('refuses a well-signed token with %s', (_name, assertion, reason) => {
    expect(check(resign(assertion, key))).toBe(reason);
  });

  test('verifies a CR that was digested as &#xD; but sent raw, as AD FS does', async () => {
    const sent = (
      await issueToken({ ...token, claims: { [CLAIM.name]: '1 Elm St\r\nFlat 2' } }, key)
    ).replace('&#xD;&#xA;', '\r\n');
    expect(sent).toContain('\r');
    expect(nameIn(sent)).toEqual(['1 Elm St\r\nFlat 2']);
    expect(check(sent.replace('Elm', 'Oak'))).toBe('altered');
  });

  test('verifies raw line ends that a form has rewritten, also beside a raw CR', () => {
    const indented = good.replace(/<(saml:)?Conditions/, '\n$&');
    expect(nameIn(throughForm(resign(indented.replace('ada@', '\n'), key)))).toEqual([
      '\nfabrikam.test',
    ]);
    const mixed = resign(indented.replace('ada@', 'a&#xD;\n'), key).replace('&#xD;', '\r');
    expect(nameIn(throughForm(mixed))).toEqual(['a\r\nfabrikam.test']);
  });

  test("keeps another issuer's raw U+2028", () => {
    const wresult = resign(good.replace('ada@', '&#x2028;'), key).replace('&#x2028;', '\u2028');
    expect(nameIn(wresult)).toEqual(['\u2028fabrikam.test']);
  });
});

test('a SAML 1.1 assertion may not speak of two subjects', async () => {
  const good = await issueAssertion({ ...TOKEN, tokenType: 'saml11' }, key);
  expect(check(resign(good.replace(TOKEN.nameId, 'other'), key))).toBe('malformed');
});

test("a SAML 2.0 confirmation's earlier deadline counts", async () => {
  const data = `<SubjectConfirmationData NotOnOrAfter="${minutes(5).now.toISOString()}"/>`;
  const good = await issueAssertion(TOKEN, key);
  const wresult = resign(good.replace('</SubjectConfirmation>', `${data}$&`), key);
  expect([check(wresult, minutes(9)), check(wresult, minutes(10))]).toEqual([
    'accepted',
    'expired',
  ]);
});
