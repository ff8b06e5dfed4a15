import { SignJWT } from 'jose';
import { expect, test } from 'vitest';
import { LEGACY_GRAPH_APP_ID, type KeyCredential } from '#domain';
import { createSigningCertificate } from '../../../../libs/secrets/src/certificates.js';
import { isProofOfPossession } from './key-proof.js';

const NOW = Date.parse('2030-01-01T00:00:00Z');
const own = await createSigningCertificate('own.test', NOW, 30);
const other = await createSigningCertificate('other.test', NOW, 30);
const CLAIMS = { iss: 'app', aud: LEGACY_GRAPH_APP_ID, nbf: NOW / 1000, exp: NOW / 1000 + 600 };

test.each([
  ['its own certificate', own, {}, '2031', true],
  ['another certificate', other, {}, '2031', false],
  ['an expired certificate', own, {}, '2030', false],
  ['another issuer', own, { iss: 'other' }, '2031', false],
  ['another audience', own, { aud: 'other' }, '2031', false],
  ['no end', own, { exp: undefined }, '2031', false],
  ['a past end', own, { exp: NOW / 1000 - 1 }, '2031', false],
])('a proof with %s', async (_, { privateKey }, claims, endDateTime, isValid) => {
  const jwt = new SignJWT({ ...CLAIMS, ...claims }).setProtectedHeader({ alg: 'RS256' });
  const certificate = own.certificate.toString('base64');
  const keyCredentials = [
    { certificate, usage: 'Verify', startDateTime: '2029', endDateTime } as KeyCredential,
  ];
  const proof = await jwt.sign(privateKey);
  expect(await isProofOfPossession(proof, { id: 'app', keyCredentials }, NOW)).toBe(isValid);
});
