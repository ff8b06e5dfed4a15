import { expect, test } from 'vitest';
import { SECURITY_DEFAULTS_ID, type Controls, type PolicyOutcome } from '#domain';
import { verdictOn, type VerdictFacts } from './verdict.js';

const HOUR = 3_600_000;
const now = 100 * HOUR;
const password = { method: 'password', at: now - HOUR, transactionId: 'first' } as const;
const oldCode = { method: 'totp', at: now - 5 * HOUR } as const;
const both = { session: { proofs: [password, oldCode] } };
const facts: VerdictFacts = {
  user: { userPrincipalName: 'ada@example.test' },
  session: { proofs: [password] },
  transactionId: undefined,
  now,
  everyTimeMs: 0,
};

function policy(given: Partial<Controls>, rest: Partial<PolicyOutcome> = {}): PolicyOutcome {
  const controls = {
    blocks: false,
    multiFactor: false,
    mustRegister: false,
    maxAgeMs: undefined,
    ...given,
  };
  return { id: 'policy', applies: true, isReportOnly: false, reasons: [], controls, ...rest };
}
const [block, mfa, everyTime] = [
  policy({ blocks: true }),
  policy({ multiFactor: true }),
  policy({ maxAgeMs: 0 }),
];
const reporting = (outcome: PolicyOutcome) => ({ ...outcome, isReportOnly: true });

test.each<[PolicyOutcome[], Partial<VerdictFacts>, string]>([
  [[{ ...block, applies: false }], {}, ''],
  [[mfa, block], {}, 'AADSTS53003 failure failure'],
  [[{ ...block, id: SECURITY_DEFAULTS_ID }], {}, 'AADSTS530035 failure'],
  [[mfa], {}, 'AADSTS50076 second-factor failure'],
  [[mfa], both, 'success'],
  [[mfa, policy({ maxAgeMs: 2 * HOUR })], both, 'AADSTS50078 second-factor failure success'],
  [[policy({ mustRegister: true })], {}, 'AADSTS50079 registration failure'],
  [[policy({ maxAgeMs: HOUR })], {}, 'AADSTS70043 recent-sign-in failure'],
  [[everyTime], {}, 'AADSTS70043 recent-sign-in failure'],
  [[everyTime], { transactionId: 'first', now: password.at + 1000 }, 'success'],
  [[everyTime], { everyTimeMs: 2 * HOUR }, 'success'],
  [
    [everyTime, policy({ maxAgeMs: HOUR })],
    { everyTimeMs: 2 * HOUR },
    'AADSTS70043 recent-sign-in success failure',
  ],
  [
    [block, mfa, policy({ maxAgeMs: 2 * HOUR }), { ...mfa, applies: false }].map(reporting),
    {},
    'reportOnlyFailure reportOnlyInterrupted reportOnlySuccess reportOnlyNotApplied',
  ],
  [[mfa, reporting(everyTime)], both, 'success reportOnlyInterrupted'],
])('verdict %#', (outcomes, differing, expected) => {
  const { refusal, need, results } = verdictOn(outcomes, { ...facts, ...differing });
  const parts = [refusal?.code, need, ...results.map(({ result }) => result)];
  expect(parts.filter(Boolean).join(' ')).toBe(expected);
});
