import { beforeAll, expect, test } from 'vitest';
import { CLAIM, MULTI_FACTOR_METHOD } from '#federation';
import {
  asksForCode,
  asksToEnrol,
  AuthenticatorApp,
  STEP_UP,
} from '../../support/authenticator.js';
import { OidcApp, responseOf } from '../../support/oidc.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, tokenOf, UserAgent, type Visit } from '../../support/user-agent.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
let client: OidcApp;
let url: string;

beforeAll(async () => {
  tenant = await deployment.createTenant();
  client = await OidcApp.register(tenant);
  await client.grant('openid');
  url = client.authorizeUrl(STEP_UP.oidc);
});

async function enrolled() {
  const user = await tenant.createUser();
  const agent = new UserAgent();
  const { app, next } = await AuthenticatorApp.enrol(agent, await agent.signIn(url, user));
  return { user, agent, app, next };
}

async function atCodePage(user: any) {
  const agent = new UserAgent();
  const page = await agent.signIn(url, user);
  expect(asksForCode(page)).toBe(true);
  return { agent, page, give: (otp: string) => agent.submit(page, { otp }) };
}

async function amrOf(visit: Visit) {
  const { body } = await client.redeem(responseOf(visit).code!);
  return (await client.claimsOf(body.id_token)).amr;
}

test('a step-up enrols a user who has no factor, and their next sign-in asks for a code', async () => {
  const { user, app, next } = await enrolled();
  expect(new Set(app.recoveryCodes).size).toBe(10);
  expect(await amrOf(next)).toEqual(['pwd', 'otp', 'mfa']);
  const { give } = await atCodePage(user);
  const code = await app.code();
  expect(await amrOf(await give(`${code.slice(0, 3)} ${code.slice(3)}`))).toEqual([
    'pwd',
    'otp',
    'mfa',
  ]);
});

test('a step-up keeps the session, and counts for every protocol', async () => {
  const { user, app } = await enrolled();
  const { realm } = await tenant.createPrincipal();
  const wsfed = (more = {}) =>
    signInUrl(deployment, { tenant: tenant.id, wtrealm: realm, ...more });
  const methodsIn = async (visit: Visit) =>
    (await tokenOf(visit, tenant, realm)).claims[CLAIM.authenticationMethods];
  const agent = new UserAgent();
  expect(await methodsIn(await agent.signIn(wsfed(), user))).not.toContain(MULTI_FACTOR_METHOD);
  const sidNow = async () =>
    (await client.claimsOf((await client.tokens(user, {}, agent)).id_token)).sid;
  const sid = await sidNow();
  const stale = agent.copy();

  const page = await agent.open(wsfed(STEP_UP.wsfed));
  expect(await methodsIn(await agent.submit(page, { otp: await app.code() }))).toContain(
    MULTI_FACTOR_METHOD,
  );
  expect(await sidNow()).toBe(sid);
  expect(await amrOf(await agent.open(url))).toContain('mfa');
  expect((await stale.open(url)).asksForPassword).toBe(true);
});

test('a wrong code enrols nothing, and the page keeps its key', async () => {
  const user = await tenant.createUser();
  const agent = new UserAgent();
  const page = await agent.signIn(url, user);
  const again = await agent.submit(page, { otp: '12345' });
  expect([again.status, again.textOf('totp-secret')]).toEqual([200, page.textOf('totp-secret')]);
  expect(asksToEnrol(await new UserAgent().signIn(url, user))).toBe(true);
});

test("the enrolment's code, a used code and one before it are refused", async () => {
  const user = await tenant.createUser();
  const agent = new UserAgent();
  const page = await agent.signIn(url, user);
  const app = new AuthenticatorApp(page.textOf('totp-secret')!);
  const now = Date.now();
  await agent.submit(page, { otp: app.codeAt(now) });
  const first = await atCodePage(user);
  for (const time of [now, now - 30_000, now + 120_000]) {
    const refused = await first.give(app.codeAt(time));
    expect([refused.status, refused.code, asksForCode(refused)]).toEqual([
      200,
      'AADSTS500121',
      true,
    ]);
  }
  expect(await amrOf(await first.give(app.codeAt(now + 30_000)))).toContain('mfa');
  expect((await (await atCodePage(user)).give(app.codeAt(now + 30_000))).code).toBe('AADSTS500121');
});

test('a recovery code works once, however it is typed', async () => {
  const { user, app } = await enrolled();
  const [code] = app.recoveryCodes;
  const pages = [await atCodePage(user), await atCodePage(user)];
  const typed = ` ${code!.toLowerCase().replaceAll('-', ' ')} `;
  const answers = await Promise.all(pages.map(({ give }) => give(typed)));
  expect(answers.map((answer) => answer.code).sort()).toEqual(['AADSTS500121', undefined]);
});

test('a double tap on either form goes on as one tap would', async () => {
  const user = await tenant.createUser();
  const agent = new UserAgent();
  const page = await agent.signIn(url, user);
  const app = new AuthenticatorApp(page.textOf('totp-secret')!);
  const tapTwice = (browser: UserAgent, form: Visit, otp: string) =>
    Promise.all([browser.copy().send(form, { otp }), browser.send(form, { otp })]);
  const [lost, seen] = await tapTwice(agent, page, await app.code());
  expect(seen.textOf('recovery-codes')).toMatch(/\w{4}-/);
  expect(seen.textOf('recovery-codes')).toBe(lost.textOf('recovery-codes'));
  expect(await amrOf(await agent.submit(seen))).toContain('mfa');

  const later = await atCodePage(user);
  const otp = await app.code();
  await later.agent.copy().send(later.page, { otp });
  expect(await amrOf(await later.give(otp))).toContain('mfa');
});

test('a page that was opened before the user had a factor cannot add one without it', async () => {
  const user = await tenant.createUser();
  const [thief, owner] = [new UserAgent(), new UserAgent()];
  const early = await thief.signIn(url, user);
  await AuthenticatorApp.enrol(owner, await owner.signIn(url, user));
  const { next } = await AuthenticatorApp.enrol(thief, early);
  expect(asksForCode(next)).toBe(true);
});

test('ten wrong codes end the sign-in, and lock codes but not the password', async () => {
  const { user, app } = await enrolled();
  const { give } = await atCodePage(user);
  for (let wrong = 1; wrong < 10; wrong++) expect(asksForCode(await give('000000x'))).toBe(true);
  expect((await give('000000x')).asksForPassword).toBe(true);
  expect((await (await atCodePage(user)).give(await app.code())).code).toBe('AADSTS50053');
  expect(await client.code(user)).toMatch(/\w{20}/);
});

test('a silent request for a step-up is told that the user must interact', async () => {
  const { user } = await enrolled();
  const agent = new UserAgent();
  await client.code(user, {}, agent);
  const answer = await agent.open(client.authorizeUrl({ ...STEP_UP.oidc, prompt: 'none' }));
  expect(responseOf(answer)).toMatchObject({
    error: 'interaction_required',
    error_description: expect.stringContaining('AADSTS50076'),
  });
});
