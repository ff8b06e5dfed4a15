import { expect, test } from 'vitest';
import { nextStep, requirementsOf, type StepFacts } from './next-step.js';

const now = 3_600_000;
const login = { id: 'this', requirements: {} };
const requiring = (requirements: object) => ({ ...login, requirements });
const signedInFor = (transactionId: string) => ({
  user: { id: 'ada', userPrincipalName: 'ada@example.test' },
  session: {
    generation: 'current',
    proofs: [{ method: 'password' as const, at: now - 60_000, transactionId }],
  },
});
const signedIn = signedInFor('earlier');
const mustChange = { forceChangePasswordNextSignIn: true };
const hintedDomain = 'federated.test';
const prompt = requiring({ maxAgeMs: 0 });

test.each<[string, Partial<StepFacts>, string]>([
  ['a new browser', {}, 'password'],
  ['a new browser with a federated hint', { hintedDomain }, 'upstream'],
  ['a session', { signedIn }, 'answer'],
  ['a question for the signed-in user', { signedIn, question: { userId: 'ada' } }, 'question'],
  ['a question for another user', { signedIn, question: { userId: 'bo' } }, 'answer'],
  ['a question and no session', { question: { userId: 'ada' } }, 'password'],
  ['a session and a federated hint', { signedIn, hintedDomain }, 'answer'],
  ['a session and a prompt', { signedIn, login: prompt }, 'password'],
  ['a prompt with a federated hint', { signedIn, login: prompt, hintedDomain }, 'upstream'],
  ['a prompt that was answered', { signedIn: signedInFor('this'), login: prompt }, 'answer'],
  [
    'a hint for the same user',
    { signedIn, login: requiring({ loginHint: 'ada@example.test' }) },
    'answer',
  ],
  [
    'a hint for another user',
    { signedIn, login: requiring({ loginHint: 'bo@example.test' }) },
    'password',
  ],
  [
    'a session that the STS refused',
    { signedIn, login: { ...login, refusedGeneration: 'current' } },
    'password',
  ],
  [
    'a session renewed since then',
    { signedIn, login: { ...login, refusedGeneration: 'old' } },
    'answer',
  ],
  ['a right password', { proved: { method: 'password', user: {} } }, 'start-session'],
  [
    'a right password beside a session',
    { signedIn, proved: { method: 'password', user: {} } },
    'start-session',
  ],
  [
    'a password that must be changed',
    { proved: { method: 'password', user: mustChange } },
    'new-password',
  ],
  [
    'the same beside a session',
    { signedIn, proved: { method: 'password', user: mustChange } },
    'new-password',
  ],
  [
    "a provider's token, whatever the password",
    { proved: { method: 'federated', user: mustChange } },
    'start-session',
  ],
])('after %s comes the right step', (_case, facts, step) => {
  expect(nextStep({ login, now, ...facts })).toBe(step);
});

const created = { id: 'm', createdDateTime: '' };
const app = { kind: 'totp', sealedSecret: '', ...created };
const pass = { kind: 'access-pass', startDateTime: new Date(0).toISOString(), ...created };
const holding = (authenticationMethods: any[], minutesAgo = 1, ...more: any[]) => ({
  user: { ...signedIn.user, authenticationMethods },
  session: {
    generation: 'current',
    proofs: [{ ...signedIn.session.proofs[0]!, at: now - minutesAgo * 60_000 }, ...more],
  },
});
const enforced = { federatedIdpMfaBehavior: 'enforceMfaByFederatedIdp' } as const;
const [multiFactor, mustRegister] = [{ multiFactor: true }, { mustRegister: true }];

test.each<[string, object, StepFacts['signedIn'], string]>([
  ['no session', multiFactor, undefined, 'password'],
  ['an app', multiFactor, holding([app], 50), 'second-factor'],
  ['an app that was shown', multiFactor, holding([app], 50, { method: 'totp', at: now }), 'answer'],
  ['a usable pass', multiFactor, holding([{ ...pass, lifetimeInMinutes: 61 }]), 'second-factor'],
  ['a pass that has ended', multiFactor, holding([{ ...pass, lifetimeInMinutes: 60 }]), 'enrol'],
  ['no method', multiFactor, holding([]), 'enrol'],
  ['no method and an old sign-in', multiFactor, holding([], 11), 'password'],
  [
    'a provider that must do it',
    multiFactor,
    { ...holding([app]), federation: enforced },
    'upstream',
  ],
  ['an app, where having one is enough', mustRegister, holding([app], 50), 'answer'],
  ['no method, where having one is enough', mustRegister, holding([]), 'enrol'],
])('a second factor is needed, with %s', (_case, requirements, user, step) => {
  const facts = { login: requiring(requirements), signedIn: user, now };
  expect(nextStep({ ...facts, login: requiring(requirementsOf(facts)) })).toBe(step);
});
