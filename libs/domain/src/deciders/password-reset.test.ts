import { expect, it } from 'vitest';
import type { User } from '../model/people.js';
import { decideResetPassword, mayResetByMail, type ResetFacts } from './password-reset.js';

const APP = { authenticationMethods: [{ kind: 'totp', id: 'app' }] };
const PASS = { authenticationMethods: [{ kind: 'access-pass', id: 'pass' }] };
const SYNCED = { onPremisesSyncEnabled: true };
const ADMINISTRATOR = { hasDirectoryRole: true };

function facts(user: object, others: object = {}): ResetFacts {
  const usual = { objectType: 'user', id: 'u', accountEnabled: true, sessionStamp: 'stamp' };
  return {
    organization: { passwordResetEnabled: true },
    user: { ...usual, sealedPasswordHash: 'old', mail: 'u@home.test', ...user } as User,
    isFederated: false,
    hasDirectoryRole: false,
    ...others,
  };
}

it.each([
  [{}, {}, true],
  [{ mail: undefined, otherMails: ['u@other.test'] }, {}, true],
  [{ mail: undefined }, {}, false],
  [{ mail: '"u@home.test,x"@other.test' }, {}, false],
  [{}, { organization: {} }, false],
  [APP, { isFederated: true }, false],
  [{ accountEnabled: false }, {}, false],
  [{ sealedPasswordHash: undefined }, {}, false],
  [{}, ADMINISTRATOR, false],
  [PASS, ADMINISTRATOR, false],
  [APP, ADMINISTRATOR, true],
  [SYNCED, {}, false],
  [{ ...SYNCED, ...APP }, {}, true],
])('%j with %j may reset: %s', (user, others, expected) => {
  expect(mayResetByMail(facts(user, others))).toBe(expected);
});

const RESET = {
  sessionStamp: 'stamp',
  addresses: ['u@home.test'],
  knownIds: [],
  sealedPasswordHash: 'new',
};

it('sets the password, lifts the demand to change it, and records the reset', () => {
  const events = decideResetPassword(facts({ forceChangePasswordNextSignIn: true }), RESET, 'now');
  expect(events).toMatchObject([
    { type: 'UserUpdated', data: { forceChangePasswordNextSignIn: null } },
    { type: 'PasswordChanged', data: { sealedPasswordHash: 'new' } },
    { type: 'PasswordResetByMail' },
  ]);
});

it.each([
  [{ sessionStamp: 'later' }, {}],
  [{ mail: 'u@other.test' }, {}],
  [{ otherMails: ['u@other.test'] }, {}],
  [APP, {}],
  [{}, ADMINISTRATOR],
])('refuses once the user has become %j %j', (user, others) => {
  expect(() => decideResetPassword(facts(user, others), RESET, 'now')).toThrow('privileges');
});
