import { beforeAll, expect, test } from 'vitest';
import {
  asksForCode,
  asksToEnrol,
  AuthenticatorApp,
  STEP_UP,
} from '../../support/authenticator.js';
import { OidcApp, responseOf } from '../../support/oidc.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { SoftwarePasskey, type Deviation } from '../../support/software-passkey.js';
import type { TestTenant } from '../../support/tenant.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
let client: OidcApp;
let url: string;

const REFUSED = 'AADSTS500121';

beforeAll(async () => {
  tenant = await deployment.createTenant();
  client = await OidcApp.register(tenant);
  await client.grant('openid');
  url = client.authorizeUrl(STEP_UP.oidc);
});

async function registered() {
  const user = await tenant.createUser();
  const [agent, passkey] = [new UserAgent(), new SoftwarePasskey()];
  const codes = await passkey.register(agent, await agent.signIn(url, user));
  expect(codes.textOf('recovery-codes')).toMatch(/\w{4}-/);
  return { user, agent, passkey, codes };
}

async function alone(passkey: SoftwarePasskey, how?: Deviation) {
  const agent = new UserAgent();
  return passkey.use(agent, await agent.open(url), how);
}

async function amrOf(visit: Visit) {
  const { body } = await client.redeem(responseOf(visit).code!);
  return (await client.claimsOf(body.id_token)).amr;
}

test('a new passkey meets the step-up, and then works alone or after a password', async () => {
  const { user, agent, passkey, codes } = await registered();
  expect(await amrOf(await agent.submit(codes))).toEqual(['pwd', 'fido', 'mfa']);
  expect(await amrOf(await alone(passkey))).toEqual(['fido', 'mfa']);
  const later = new UserAgent();
  const page = await later.signIn(url, user);
  expect(await amrOf(await passkey.use(later, page, { verifiesUser: false }))).toEqual([
    'pwd',
    'fido',
    'mfa',
  ]);
});

const DEVIATIONS: [string, Deviation][] = [
  ['another origin', { origin: 'https://login.example.test' }],
  ['another site', { rpId: 'example.test' }],
  ['a device that did not verify its user', { verifiesUser: false }],
];

test.each(DEVIATIONS)('signing in alone is refused from %s', async (_name, how) => {
  const refused = await alone((await registered()).passkey, how);
  expect([refused.code, refused.asksForPassword]).toEqual([REFUSED, true]);
});

test.each<[string, Deviation]>([
  ...DEVIATIONS,
  ['a device that sends certificates', { attestation: { fmt: 'apple', attStmt: new Map() } }],
])('no passkey is registered from %s', async (_name, how) => {
  const user = await tenant.createUser();
  const agent = new UserAgent();
  const refused = await new SoftwarePasskey().register(agent, await agent.signIn(url, user), how);
  expect(refused.textOf('problem')).toContain('not accepted');
  expect(asksToEnrol(await agent.open(url))).toBe(true);
});

test('a challenge works once, and only for its own page and browser', async () => {
  const { passkey } = await registered();
  const [agent, other] = [new UserAgent(), new UserAgent()];
  const { action, fields } = passkey.answer(await agent.open(url));
  const { ticket } = passkey.answer(await other.open(url)).fields;
  expect((await other.request(action, fields)).code).toBe('AADSTS165000');
  expect((await other.request(action, { ...fields, ticket })).code).toBe(REFUSED);
  const answers = await Promise.all([1, 2, 3].map(() => agent.copy().request(action, fields)));
  expect(answers.map(({ code }) => code).sort()).toEqual([REFUSED, REFUSED, undefined]);
});

test('a counter may stay at 0, but once it has risen it must go on rising', async () => {
  const { passkey } = await registered();
  const outcomes = [];
  for (const counter of [0, 0, 7, 7, 3, 0, 8]) {
    outcomes.push((await alone(passkey, { counter })).code ?? 'in');
  }
  const copied = 'AADSTS135017';
  expect(outcomes).toEqual(['in', 'in', 'in', copied, copied, copied, 'in']);
});

test("one user's passkey does nothing for another", async () => {
  const [first, second] = [await registered(), await registered()];
  const agent = new UserAgent();
  const refused = await first.passkey.use(agent, await agent.signIn(url, second.user));
  expect([refused.code, asksForCode(refused)]).toEqual([REFUSED, true]);
  first.passkey.userHandle = second.passkey.userHandle;
  expect((await alone(first.passkey)).code).toBe(REFUSED);
});

test('a disabled user is told so, and a deleted one is unknown', async () => {
  const { user, passkey } = await registered();
  await tenant.applied.patch(`/users/${user.id}`, { accountEnabled: false });
  expect((await alone(passkey)).code).toBe('AADSTS50057');
  const stranger = Object.assign(new SoftwarePasskey(), { userHandle: passkey.userHandle });
  expect((await alone(stranger)).code).toBe(REFUSED);
  await tenant.applied.delete(`/users/${user.id}`);
  expect((await alone(passkey)).code).toBe(REFUSED);
});

test('a page from before the user had a factor cannot add a passkey without it', async () => {
  const user = await tenant.createUser();
  const [early, owner, passkey] = [new UserAgent(), new UserAgent(), new SoftwarePasskey()];
  const page = await early.signIn(url, user);
  await AuthenticatorApp.enrol(owner, await owner.signIn(url, user));
  expect(asksForCode(await passkey.register(early, page))).toBe(true);
  expect((await alone(passkey)).code).toBe(REFUSED);
});
