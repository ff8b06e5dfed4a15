import { sign } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readRedirect, redirectUrl, signedRedirectUrl, verifyQuerySignature } from '../index.js';
import { ALGORITHM } from '../signature/algorithms.js';
import { createSigningKey } from '../testing/signing-key.js';

const [key, other] = await Promise.all([createSigningKey(), createSigningKey()]);
const trust = { certificates: [other.certificate, key.certificate] };
const message = {
  parameter: 'SAMLRequest',
  xml: '<a>Castañeda</a>',
  relayState: "/a b?'",
} as const;
const packed = (content: string | Buffer) =>
  encodeURIComponent(deflateRawSync(content).toString('base64'));
const verified = (url: string, given: Parameters<typeof verifyQuerySignature>[1] = trust) =>
  verifyQuerySignature(readRedirect(url)?.signature, given);

function signedByHand(query: string, digest = 'sha256') {
  const value = sign(digest, Buffer.from(query), key.privateKey).toString('base64');
  return `/saml2?Signature=${encodeURIComponent(value)}&${query}`;
}

test("a message comes back from its URL, which keeps the endpoint's own query", async () => {
  const url = await signedRedirectUrl('https://sp.test/slo?a=1#top', message, key, 'tenant');
  expect(url).toMatch(/^https:\/\/sp\.test\/slo\?a=1&SAMLRequest=.*%2Fa%20b%3F%27&SigAlg=.*#top$/);
  const sent = url.replace('#top', '');
  expect(readRedirect(sent)).toMatchObject(message);
  expect(verified(sent)).toBe(key.certificate);
  expect(() => verified(sent.replace('%20b', '%20c'))).toThrow('not made with a trusted key');
  expect(() => verified(sent, { certificates: [other.certificate] })).toThrow('trusted key');
  expect(() => verified(redirectUrl('https://sp.test/', message))).toThrow('is not signed');
});

test('a signature covers the escapes as they were sent, in lower case too', () => {
  const query = `SAMLRequest=${packed('<a/>')}&RelayState=%2Fa+b&SigAlg=${encodeURIComponent(ALGORITHM.rsaSha256)}`;
  const url = signedByHand(query.replace(/%../g, (escape) => escape.toLowerCase()));
  expect(verified(url)).toBe(key.certificate);
  expect(readRedirect(url)?.relayState).toBe('/a b');
});

test('SHA-1 counts only where it is allowed', () => {
  const query = `SAMLRequest=${packed('<a/>')}&SigAlg=${encodeURIComponent(ALGORITHM.rsaSha1)}`;
  const url = signedByHand(query, 'sha1');
  expect(() => verified(url)).toThrow('may not be SHA-1');
  expect(verified(url, { ...trust, allowSha1: true })).toBe(key.certificate);
});

test.each(
  [
    [`SAMLRequest=${packed(Buffer.alloc(8 << 20, ' '))}`, 'is over 64 KiB'],
    ['SAMLRequest=////', 'is not compressed with DEFLATE'],
    ['SAMLRequest=<a/>', 'is not base64'],
    ['SAMLRequest=%E0', 'is not percent-encoded UTF-8'],
    ['SAMLRequest=a&SAMLRequest=a', 'was sent more than once'],
    ['SAMLRequest=a&SAMLResponse=a', 'was sent beside SAMLRequest'],
    [`SAMLRequest=${packed('<a/>')}&RelayState=%00`, 'holds a NUL'],
  ].map(([query, problem]) => [problem!, query!]),
)('a parameter that %s is refused', (problem, query) => {
  expect(() => readRedirect(`/saml2?${query}`)).toThrow(problem);
});
