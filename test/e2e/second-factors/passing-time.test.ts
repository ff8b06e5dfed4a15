import { expect, test } from 'vitest';
import { AuthenticatorApp } from '../../support/authenticator.js';
import { useDeployment } from '../../support/deployment.js';
import { responseOf } from '../../support/oidc.js';
import { UserAgent } from '../../support/user-agent.js';
import { StepUpScene } from './scene.js';

const deployment = useDeployment(['--test-mode']);
const scene = new StepUpScene(deployment);

async function advance(by: string) {
  return Date.parse((await deployment.ops.post('/test/clock', { advance: by })).now);
}

/** The app's code is taken by the server's clock, which earlier tests have moved. */
async function enrolled() {
  const [user, agent] = [await scene.tenant.createUser(), new UserAgent()];
  const page = await agent.signIn(scene.url, user);
  const app = new AuthenticatorApp(page.textOf('totp-secret')!);
  await agent.submit(page, { otp: app.codeAt(await advance('1s')) });
  return { user, app };
}

async function outcomeOf(user: any, otp: string) {
  const agent = new UserAgent();
  const end = await agent.submit(await agent.signIn(scene.url, user), { otp });
  return end.code ?? (responseOf(end).code && 'in');
}

test('a code that was used is still refused 61 s later, when its step would be allowed', async () => {
  const { user, app } = await enrolled();
  const now = await advance('2m');
  const stepStart = await advance(`${30_001 - (now % 30_000)}ms`);
  const early = app.codeAt(stepStart + 30_000);
  expect(await outcomeOf(user, early)).toBe('in');
  const later = await advance('61s');
  expect(await outcomeOf(user, early)).toBe('AADSTS500121');
  expect(await outcomeOf(user, app.codeAt(later))).toBe('in');
});

test('a pass and the session that it began end together', async () => {
  const user = await scene.tenant.createUser();
  const { temporaryAccessPass: password } = await scene.givePass(user, { lifetimeInMinutes: 10 });
  const agent = new UserAgent();
  await agent.signIn(scene.url, { ...user, password });
  await advance('9m');
  expect(responseOf(await agent.open(scene.url)).code).toMatch(/\w{20}/);
  await advance('1m');
  expect((await agent.signIn(scene.url, { ...user, password })).code).toBe('AADSTS50126');
});

test('signing in with the password again does not buy more guesses at codes', async () => {
  const { user, app } = await enrolled();
  for (let wrong = 0; wrong < 10; wrong++) await outcomeOf(user, '000000x');
  expect(await outcomeOf(user, app.codeAt(await advance('30s')))).toBe('AADSTS50053');
  expect(await outcomeOf(user, app.codeAt(await advance('2m')))).toBe('in');
});
