import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { isCounterInOrder, ownerOf, passkeyNameOf, passkeySiteOf, userHandleOf } from './rules.js';

test.each([
  ['https://login.example.test', 'login.example.test'],
  ['https://login.example.test:8443', 'login.example.test'],
  ['http://localhost:8080', 'localhost'],
  ['http://login.localhost:8080', 'login.localhost'],
  ['http://login.example.test', undefined],
  ['https://192.0.2.1', undefined],
  ['http://127.0.0.1:8080', undefined],
  ['https://[2001:db8::1]', undefined],
])('passkeys at %s are bound to %s', (url, id) => {
  expect(passkeySiteOf(url)).toEqual(id && { origin: url, id });
});

test.each([
  [0, 0, true],
  [0, 1, true],
  [5, 9, true],
  [5, 5, false],
  [5, 4, false],
  [5, 0, false],
])('after a counter of %i, %i is in order: %s', (last, given, expected) => {
  expect(isCounterInOrder(last, given)).toBe(expected);
});

test('a user handle names its tenant and user, and one of another length names nobody', () => {
  const owner = { tenantId: randomUUID(), userId: randomUUID() };
  expect(ownerOf(userHandleOf(owner))).toEqual(owner);
  expect(ownerOf(userHandleOf(owner).slice(4))).toBeUndefined();
});

test.each([
  [undefined, 'Passkey'],
  [' \n', 'Passkey'],
  [' Blue\r\n\u001b key ', 'Blue key'],
  ['🔑'.repeat(70), '🔑'.repeat(64)],
])('the name %j becomes %j', (typed, name) => {
  expect(passkeyNameOf(typed)).toBe(name);
});
