import { expect, test } from 'vitest';
import { asksForCode, asksToEnrol, AuthenticatorApp } from '../../support/authenticator.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { SoftwarePasskey } from '../../support/software-passkey.js';
import { UserAgent } from '../../support/user-agent.js';
import { methodsPath, StepUpScene } from './scene.js';

const deployment = useSharedDeployment();
const scene = new StepUpScene(deployment);

const WRONG_PASSWORD = 'AADSTS50126';
const PASSES = 'temporaryAccessPassMethods';

const addingOf = (method: string) => `${deployment.urls.login}/login/account/methods/${method}`;

function signInWith(user: any, pass: any, agent = new UserAgent()) {
  return agent.signIn(scene.url, { ...user, password: pass.temporaryAccessPass });
}

async function reasonOf(user: any) {
  return (await scene.tenant.graph.list(methodsPath(user, PASSES)))[0].methodUsabilityReason;
}

test('a newcomer signs in with a pass alone, and adds a passkey without knowing a password', async () => {
  const user = await scene.tenant.createUser();
  const [agent, passkey] = [new UserAgent(), new SoftwarePasskey()];
  const pass = await scene.givePass(user, { isUsableOnce: true });
  expect(await scene.amrOf(await signInWith(user, pass, agent))).toEqual(['otp', 'mfa']);
  await passkey.register(agent, await agent.open(addingOf('passkey')));
  const later = new UserAgent();
  const end = await passkey.use(later, await later.open(scene.url));
  expect(await scene.amrOf(end)).toEqual(['fido', 'mfa']);
});

test('after a lost device and a lock, a pass is the second factor, and a new app replaces the old', async () => {
  const { user, app: lost } = await scene.enrolled();
  const guesser = new UserAgent();
  const guessed = await guesser.signIn(scene.url, user);
  for (let wrong = 0; wrong < 10; wrong++) await guesser.submit(guessed, { otp: '000000x' });

  const pass = await scene.givePass(user);
  const agent = new UserAgent();
  const page = await agent.signIn(scene.url, user);
  const end = await agent.submit(page, { otp: pass.temporaryAccessPass.toLowerCase() });
  expect(await scene.amrOf(end)).toContain('mfa');
  const { app } = await AuthenticatorApp.enrol(agent, await agent.open(addingOf('authenticator')));

  const later = new UserAgent();
  const prompt = await later.signIn(scene.url, user);
  expect((await later.submit(prompt, { otp: await lost.code() })).code).toBe('AADSTS500121');
  expect(await scene.amrOf(await later.submit(prompt, { otp: await app.code() }))).toContain('mfa');
});

test('a replacement that is left halfway changes nothing, and the old app is still demanded', async () => {
  const { user, agent, app } = await scene.enrolled();
  const offer = await agent.open(addingOf('authenticator'));
  const unfinished = new AuthenticatorApp(offer.textOf('totp-secret')!);
  const later = new UserAgent();
  const page = await later.signIn(scene.url, user);
  expect(asksForCode(await later.open(addingOf('authenticator')))).toBe(true);
  expect((await later.submit(page, { otp: await unfinished.code() })).code).toBe('AADSTS500121');
  expect(await scene.amrOf(await later.submit(page, { otp: await app.code() }))).toContain('mfa');
});

test('of two browsers with a pass that is usable once, one gets in', async () => {
  const user = await scene.tenant.createUser();
  const pass = await scene.givePass(user, { isUsableOnce: true });
  const ends = await Promise.all([signInWith(user, pass), signInWith(user, pass)]);
  expect(ends.map(({ code }) => code).sort()).toEqual([WRONG_PASSWORD, undefined]);
  expect(await reasonOf(user)).toBe('OneTimeUsed');
});

test.each([
  ['NotYetValid', 3_600_000],
  ['Expired', -3_601_000],
])('a pass that is %s signs nobody in', async (reason, offset) => {
  const user = await scene.tenant.createUser();
  const pass = await scene.givePass(user, { startDateTime: new Date(Date.now() + offset) });
  expect([pass.isUsable, await reasonOf(user)]).toEqual([false, reason]);
  expect((await signInWith(user, pass)).code).toBe(WRONG_PASSWORD);
  expect(asksToEnrol(await new UserAgent().signIn(scene.url, user))).toBe(true);
});

test('a new pass ends the old one and its session, and works for its own user only', async () => {
  const [user, other] = await Promise.all([scene.tenant.createUser(), scene.tenant.createUser()]);
  const [agent, old] = [new UserAgent(), await scene.givePass(user)];
  expect(await scene.amrOf(await signInWith(user, old, agent))).toContain('mfa');
  const pass = await scene.givePass(user);
  await scene.givePass(other);
  expect((await signInWith(user, old, agent)).code).toBe(WRONG_PASSWORD);
  expect((await signInWith(other, pass)).code).toBe(WRONG_PASSWORD);
});

test.each([9, 43_201, '60'])('a lifetime of %j is refused by name', async (lifetimeInMinutes) => {
  const path = methodsPath({ id: scene.tenant.admin.userPrincipalName }, PASSES);
  const { status, text } = await scene.tenant.graph.send('POST', path, { lifetimeInMinutes });
  expect([status, text]).toEqual([400, expect.stringContaining('lifetimeInMinutes')]);
});
