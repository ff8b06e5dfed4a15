import { expect, test } from 'vitest';
import {
  readRedirect,
  signedRedirectUrl,
  verifyLogoutRequest,
  writeLogoutRequest,
} from '../index.js';
import { createSigningKey } from '../testing/signing-key.js';
import { NOW, verdict } from '../testing/tokens.js';

const [key, foreignKey] = await Promise.all([createSigningKey(), createSigningKey()]);
const sent = {
  id: 'a',
  issuer: 'urn:provider',
  destination: 'https://login.test/out',
  issuedAt: NOW,
};
const minutesAgo = (minutes: number) => new Date(NOW.getTime() - minutes * 60_000);

test.each([
  ['nothing wrong', {}, key, 'accepted'],
  ["another's key", {}, foreignKey, 'unknown-key'],
  ['another issuer', { issuer: 'urn:other' }, key, 'issuer'],
  ['another destination', { destination: 'https://other.test' }, key, 'audience'],
  ['an old time', { issuedAt: minutesAgo(11) }, key, 'expired'],
  ['a time to come', { issuedAt: minutesAgo(-6) }, key, 'expired'],
])('a logout request with %s', async (_, changes, signer, expected) => {
  const xml = writeLogoutRequest({ ...sent, ...changes }, { nameId: 'ada' });
  const url = await signedRedirectUrl(
    sent.destination,
    { parameter: 'SAMLRequest', xml },
    signer,
    't',
  );
  const trust = { ...sent, certificates: [key.certificate], now: NOW };
  expect(verdict(() => verifyLogoutRequest(readRedirect(url)!, trust))).toBe(expected);
});
