import { X509Certificate } from 'node:crypto';
import { expect, it } from 'vitest';
import { createSigningCertificate } from '#secrets';
import { issueLoginToken, verifyLoginToken } from './login-token.js';

const now = Date.UTC(2030, 0, 1);

async function newKey(id: string) {
  const { privateKey, certificate } = await createSigningCertificate(id, now, 1);
  return { id, privateKey, certificate: new X509Certificate(certificate) };
}

const [key, other] = await Promise.all([newKey('login'), newKey('other')]);
const byPassword = {
  sessionId: 'session',
  tenantId: 'tenant',
  userId: 'user',
  sessionStamp: 'stamp',
  authenticatedAt: now - 1_000,
};
const federated = { ...byPassword, federation: { root: 'corp.example', id: 'federation' } };
const asked = { wctx: 'ticket', wfresh: 0 };

it.each([byPassword, federated])('carries an authentication to the STS', async (authentication) => {
  const token = await issueLoginToken(authentication, asked, key, now);
  expect(verifyLoginToken(token, asked, [other, key], now)).toStrictEqual(authentication);
});

it('is refused for another request, under another key, or altered', async () => {
  const token = await issueLoginToken(byPassword, asked, key, now);
  for (const request of [
    { ...asked, wctx: 'other' },
    { ...asked, wfresh: 5 },
    { wctx: 'ticket' },
  ]) {
    expect(() => verifyLoginToken(token, request, [key], now)).toThrow('another sign-in request');
  }
  expect(() => verifyLoginToken(token, asked, [other], now)).toThrow('trusted key');
  const altered = token.replace('"stamp"', '"later"');
  expect(() => verifyLoginToken(altered, asked, [key], now)).toThrow('changed after it was signed');
});
