import { expect, test } from 'vitest';
import { auditFilterOf, modificationInWords } from './audit-search.js';
import { covered } from './credential-expiry.js';
import { inactivitySince } from './inactivity.js';

test.each([
  ['signed in since', 0, 100, 0, undefined],
  ['signed in only before', 0, 99, 0, 'inactive'],
  ['never signed in', 0, undefined, 0, 'inactive'],
  ['was created since', 101, undefined, 0, 'new'],
  ['is older than the records', 0, undefined, 101, 'unknown'],
])('an account that %s', (_what, createdAt, lastSuccessAt, recordsSince, status) => {
  expect(inactivitySince(100, { createdAt, lastSuccessAt, recordsSince })).toBe(status);
});

test('only a credential of the same kind can take the place of another', () => {
  const credentials = covered([
    { id: 'a', kind: 'clientSecret', displayName: null, endsAt: 1 },
    { id: 'b', kind: 'clientSecret', displayName: null, endsAt: 5 },
    { id: 'c', kind: 'clientCertificate', displayName: null, endsAt: 2 },
  ]);
  expect(credentials.map(({ coveredUntil }) => coveredUntil)).toEqual([5, 5, 2]);
});

test.each([
  ['["a"]', '["b","c"]', 'a → b, c'],
  ['[]', '[false]', 'false'],
  ['"Clerks"', null, 'Clerks → (none)'],
  [null, null, '(not shown)'],
])('%s to %s reads as %s', (oldValue, newValue, words) => {
  expect(modificationInWords({ oldValue, newValue })).toBe(words);
});

test('a search for everything has no filter', () => {
  expect(auditFilterOf({ actor: '' })).toBeUndefined();
});
