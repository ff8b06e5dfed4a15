import { expect, test } from 'vitest';
import { MULTI_FACTOR_METHOD as M } from '#federation';
import type { ProofMethod } from '#sign-in';
import { contextClassOf, requirementsOf } from './contexts.js';

const full = (name: string) => (name === M ? M : `urn:oasis:names:tc:SAML:2.0:ac:classes:${name}`);
const proved = (methods: ProofMethod[], isMultiFactor = true, isPasskeySynced = false) => ({
  methods,
  isMultiFactor,
  isPasskeySynced,
});

const SESSIONS = {
  password: proved(['password'], false),
  totp: proved(['password', 'totp']),
  recovery: proved(['password', 'recovery-code']),
  passkey: proved(['passkey']),
  synced: proved(['passkey'], true, true),
  pass: proved(['access-pass']),
  federated: proved(['federated'], false),
};

test.each<[keyof typeof SESSIONS, string[] | undefined, string | undefined]>([
  ['password', undefined, 'Password'],
  ['totp', undefined, 'TimeSyncToken'],
  ['recovery', undefined, 'Password'],
  ['passkey', undefined, 'SmartcardPKI'],
  ['synced', undefined, 'SoftwarePKI'],
  ['pass', undefined, 'Unspecified'],
  ['federated', undefined, 'unspecified'],
  ['totp', ['unspecified'], 'TimeSyncToken'],
  ['totp', ['PasswordProtectedTransport'], 'PasswordProtectedTransport'],
  ['passkey', ['PasswordProtectedTransport'], 'SmartcardPKI'],
  ['federated', ['PasswordProtectedTransport'], 'unspecified'],
  ['password', ['Kerberos', M, 'Password'], 'Password'],
  ['recovery', [M, 'Password'], M],
  ['password', [M], undefined],
  ['recovery', ['TimeSyncToken'], undefined],
  ['synced', ['SmartcardPKI'], undefined],
])('a %s session that is asked for %j is answered with %s', (session, asked, expected) => {
  expect(contextClassOf(SESSIONS[session], asked?.map(full))).toBe(expected && full(expected));
});

test.each<[string[], object]>([
  [[], {}],
  [[M, 'unspecified'], {}],
  [['Kerberos', 'PasswordProtectedTransport'], { methods: ['password', 'federated'] }],
  [['Password', 'SoftwarePKI'], { methods: ['password', 'federated', 'passkey'] }],
  [[M], { multiFactor: true }],
  [['TimeSyncToken', 'SoftwarePKI'], { multiFactor: true }],
  [['SmartcardPKI'], { multiFactor: true, methods: ['passkey'] }],
])('%j requires %j', (asked, expected) => {
  expect(requirementsOf(asked.map(full))).toEqual(expected);
});
