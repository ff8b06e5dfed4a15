import { expect, test } from 'vitest';
import { GRAPH_APP_ID } from '#domain';
import { acceptedUser, decide } from './decide.js';

const MINUTE = 60_000;
const now = 100 * MINUTE;
const proofs = [{ method: 'password', at: now - 10 * MINUTE, transactionId: 'first' }];
const signedIn = {
  tenant: { id: 'home' },
  user: { userPrincipalName: 'ada@example.test' },
  session: { proofs },
};
const app = { tenant: { id: 'home' }, principal: { displayName: 'Payroll' } };
const elsewhere = { ...app, tenant: { id: 'other' } };
const admitted = { admitted: true, roleTemplateIds: [] };
const facts: any = {
  request: {},
  tenantId: 'home',
  signedIn,
  app,
  entitlements: admitted,
  verdict: {},
  now,
};
const blocked = { verdict: { refusal: { code: 'AADSTS53003' } } };
const unmet = { verdict: { refusal: {}, need: 'second-factor' } };
const shutOut = { entitlements: { admitted: false } };
const graph = { principal: { appId: GRAPH_APP_ID, displayName: 'Graph' } };
const openid = { value: 'openid', type: 'User' };
const asking = (request: object, resource: object = {}) => ({
  request: { permissions: {}, ...request },
  consents: {
    resources: [
      {
        client: app,
        resource: graph,
        scopes: [openid],
        granted: ['openid'],
        consentIds: [],
        entitlements: admitted,
        ...resource,
      },
    ],
    registered: [],
    isUserConsentAllowed: true,
  },
});
const device = asking({ isForAnotherDevice: true });
const prompt = { request: { maxAgeMs: 0 } };

test.each([
  ['a signed-in user', {}, 'allow'],
  ['a signed-in user, where any tenant will do', { tenantId: undefined }, 'allow'],
  ['no session', { signedIn: undefined }, 'need sign-in'],
  ['no session and no application yet', { signedIn: undefined, app: undefined }, 'need sign-in'],
  ['a recent enough session', { request: { maxAgeMs: 11 * MINUTE } }, 'allow'],
  ['an old session', { request: { maxAgeMs: 9 * MINUTE } }, 'need recent-sign-in'],
  ['a policy that blocks', blocked, 'deny AADSTS53003'],
  [
    'a policy that is not met, before a confirmation',
    { ...device, ...unmet },
    'need second-factor',
  ],
  [
    "a policy that is not met, before an administrator's consent",
    { ...asking({ consent: 'administrator' }), ...unmet },
    'need second-factor',
  ],
  ['a prompt', prompt, 'need recent-sign-in'],
  ['a prompt that was answered', { ...prompt, transactionId: 'first' }, 'allow'],
  ['a prompt not yet answered', { ...prompt, transactionId: 'second' }, 'need recent-sign-in'],
  ['a hint for another user', { request: { loginHint: 'bo@example.test' } }, 'need hinted-account'],
  ["another tenant's request", { tenantId: 'other', app: undefined }, 'deny AADSTS50020'],
  ["another tenant's application", { tenantId: undefined, app: elsewhere }, 'deny AADSTS50020'],
  ['an application that belies the tenant', { app: elsewhere }, 'deny AADSTS50020'],
  ['a prompt, before the wrong tenant', { ...prompt, app: elsewhere }, 'need recent-sign-in'],
  ['no assignment', shutOut, 'deny AADSTS50105'],
  ['a prompt, before the missing assignment', { ...prompt, ...shutOut }, 'need recent-sign-in'],
  ['the wrong tenant, before the assignment', { app: elsewhere, ...shutOut }, 'deny AADSTS50020'],
  ['a hint that names another account', { isAnotherAccount: true }, 'need hinted-account'],
  ['a consent', asking({}), 'allow'],
  ['no consent', asking({}, { granted: [] }), 'need consent'],
  [
    'no assignment, before the consent',
    { ...asking({}, { granted: [] }), ...shutOut },
    'deny AADSTS50105',
  ],
  ['no assignment to a resource', asking({}, shutOut), 'deny AADSTS50105'],
  ['a device', device, 'need confirmation'],
  ['a device that was confirmed', { ...device, answers: { confirm: true } }, 'allow'],
  ['a device that was cancelled', { ...device, answers: { confirm: false } }, 'deny AADSTS65004'],
  [
    "an administrator's consent, which needs no assignment and gives no token",
    { ...asking({ consent: 'administrator' }), ...shutOut, answers: { consent: true } },
    'consented',
  ],
])('%s', (_case, changes, outcome) => {
  const { kind, need, code }: any = decide({ ...facts, ...changes });
  expect([kind, need ?? code].join(' ').trim()).toBe(outcome);
});

test('a grant holds exactly what was decided on', () => {
  expect(decide(facts)).toEqual({
    kind: 'allow',
    grant: { signedIn, app, entitlements: admitted },
  });
});

test.each(['app', 'entitlements'])('nothing is allowed if a check has not found %s', (missing) => {
  expect(() => decide({ ...facts, [missing]: undefined })).toThrow('no application');
});

test.each([{ request: { permissions: {} } }, { app: { ...app, isProspective: true } }])(
  'nothing is allowed if a check has not found the consents (%#)',
  (changes) => expect(() => decide({ ...facts, ...changes })).toThrow('no consents'),
);

test.each([
  [{}, signedIn],
  [shutOut, signedIn],
  [prompt, undefined],
  [{ tenantId: 'other' }, undefined],
  [{ signedIn: undefined }, undefined],
])('only a user whose account will do is told about the application (%#)', (changes, user) => {
  expect(acceptedUser({ ...facts, ...changes })).toBe(user);
});

test('nothing is decided unless conditional access has been asked', () => {
  expect(() => decide({ ...facts, verdict: undefined })).toThrow('no verdict');
});
