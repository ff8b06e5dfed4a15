import { expect, test } from 'vitest';
import { proofOf } from './provider-proof.js';

const NOW = 10 * 3_600_000;
const [ACCEPT, ENFORCE, REJECT] = [
  undefined,
  'enforceMfaByFederatedIdp',
  'rejectMfaByFederatedIdp',
] as const;
const OLD = NOW - 3_600_000;
const [MFA, RECENT] = [{ multiFactor: true }, { maxAgeMs: 600_000 }];
const BOTH = { ...MFA, ...RECENT };
const proved = (at: number, more = {}) => ({ method: 'federated', at, ...more });
const dated = (at: number) => proved(at, { isMultiFactor: true });
const undated = proved(NOW, { isMultiFactor: true, isSecondFactorUndated: true });

test.each([
  ['MFA that was not asked for', ACCEPT, {}, true, NOW, dated(NOW)],
  ['single sign-on', ACCEPT, MFA, true, OLD, dated(OLD)],
  ['a time in the future', ACCEPT, MFA, true, NOW + 9_000, dated(NOW)],
  ['no MFA', ACCEPT, MFA, false, NOW, proved(NOW)],
  ['MFA that is rejected', REJECT, {}, true, NOW, proved(NOW)],
  ['no time', ACCEPT, MFA, true, undefined, undated],
  ['no time, where a recent one is needed', ACCEPT, BOTH, true, undefined, proved(NOW)],
  ['a new password beside MFA', ACCEPT, RECENT, true, NOW, undated],
  ['a recent one of each', ENFORCE, BOTH, true, NOW, dated(NOW)],
  ['no MFA, where none was asked for', ENFORCE, {}, false, NOW, proved(NOW)],
  ['no MFA, where it is enforced', ENFORCE, MFA, false, NOW, /did not confirm/],
  ['no time, where it is enforced', ENFORCE, BOTH, true, undefined, /did not confirm/],
  ['an old sign-in', ENFORCE, BOTH, true, OLD, /older sign-in/],
])('%s', (_, federatedIdpMfaBehavior, asked, isMultiFactor, authenticatedAt, expected) => {
  const signIn = { issuedAt: NOW, authenticatedAt, isMultiFactor };
  const prove = () =>
    proofOf(signIn, { ...asked, startedAt: NOW }, { federatedIdpMfaBehavior }, NOW);
  if (expected instanceof RegExp) expect(prove).toThrow(expected);
  else expect(prove()).toEqual(expected);
});
