import { generateKeyPairSync, verify } from 'node:crypto';
import { expect, it } from 'vitest';
import { signRsaSha256 } from './rsa.js';

const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

function signMany(count: number, key = privateKey) {
  return Promise.allSettled(Array.from({ length: count }, () => signRsaSha256('text', key)));
}

it('refuses at once what would wait behind 512 signatures, and then recovers', async () => {
  const outcomes = await signMany(514);
  expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(512);
  expect(outcomes.slice(512)).toMatchObject(Array(2).fill({ reason: { reason: 'busy' } }));
  const signature = await signRsaSha256('text', privateKey);
  expect(verify('sha256', Buffer.from('text'), publicKey, signature)).toBe(true);
});

it('gives back the place of a signature that failed', async () => {
  const failed = await signMany(512, publicKey);
  expect(failed.filter(({ status }) => status === 'rejected')).toHaveLength(512);
  expect(await signRsaSha256('text', privateKey)).toHaveLength(256);
});
