import { expect, test } from 'vitest';
import { unmetRequirement } from './unmet-requirement.js';

const MINUTE = 60_000;
const now = 1_000 * MINUTE;
const user = { userPrincipalName: 'Ada@example.test', mail: 'a.example@example.test' };

// prettier-ignore
test.each([
  ['nothing asked',                    {},                                      600, 'earlier', undefined],
  ['young enough',                     { maxAgeMs: 5 * MINUTE },                4,   'earlier', undefined],
  ['exactly too old',                  { maxAgeMs: 5 * MINUTE },                5,   'earlier', 'recent-sign-in'],
  ['a prompt',                         { maxAgeMs: 0 },                         0,   'earlier', 'recent-sign-in'],
  ['a prompt, and a clock ahead',      { maxAgeMs: 0 },                         -2,  'earlier', 'recent-sign-in'],
  ['a prompt that was answered',       { maxAgeMs: 0 },                         1,   'this',    undefined],
  ['a prompt answered long ago',       { maxAgeMs: 0 },                         15,  'this',    'recent-sign-in'],
  ['another method',                   { methods: ['passkey'] as const },       1,   'earlier', 'recent-sign-in'],
  ['another method, after its prompt', { methods: ['passkey'] as const },       1,   'this',    undefined],
  ['the hinted name, in any case',     { loginHint: 'ada@EXAMPLE.test' },       600, 'earlier', undefined],
  ['the hinted mail address',          { loginHint: 'a.example@example.test' }, 600, 'earlier', undefined],
  ['another hinted user',              { loginHint: 'bo@example.test' },        1,   'earlier', 'hinted-account'],
  ['another user than hinted, chosen', { loginHint: 'bo@example.test' },        600, 'this',    undefined],
])('%s', (_case, request, minutesAgo, givenFor, unmet) => {
  const proof = { method: 'password', at: now - minutesAgo * MINUTE, transactionId: givenFor } as const;
  const session = { proofs: [proof] };
  expect(unmetRequirement({ request, transactionId: 'this', session, user, now })).toBe(unmet);
});
