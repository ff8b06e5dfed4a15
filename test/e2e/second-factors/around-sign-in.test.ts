import { expect, test } from 'vitest';
import { asksForCode } from '../../support/authenticator.js';
import { Api } from '../../support/http.js';
import { OidcApp } from '../../support/oidc.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { UserAgent } from '../../support/user-agent.js';
import { ConsoleAgent } from '../conditional-access/console-agent.js';
import { methodsPath, StepUpScene } from './scene.js';

const deployment = useSharedDeployment();
const scene = new StepUpScene(deployment);

const NEW = 'A purple tram, 7 herons';
const CHOSEN = { newPassword: NEW, confirmPassword: NEW };

async function mustChange() {
  const enrolled = await scene.enrolled();
  const passwordProfile = { forceChangePasswordNextSignIn: true };
  await scene.tenant.applied.patch(`/users/${enrolled.user.id}`, { passwordProfile });
  const agent = new UserAgent();
  return { ...enrolled, agent, page: await agent.signIn(scene.url, enrolled.user) };
}

test('a forced change of password needs the second factor first, and asks for it only once', async () => {
  const { agent, page, app } = await mustChange();
  const skipping = { ...page.form!.fields, ...CHOSEN };
  const skipped = await agent.request(`${deployment.urls.login}/login/new-password`, skipping);
  expect(skipped.words).toContain('has not been changed');
  expect((await agent.submit(page, { otp: 'wrong' })).code).toBe('AADSTS500121');
  const otp = app.recoveryCodes[0]!;
  const taps = await Promise.all([1, 2].map(() => agent.submit(page, { otp })));
  for (const tap of taps) expect(tap.form!.fields).toHaveProperty('newPassword');
  expect(await scene.amrOf(await agent.submit(taps[1]!, CHOSEN))).toEqual(['pwd', 'otp', 'mfa']);
});

test('a passkey serves for a forced change, but not once it has been removed', async () => {
  const { agent, page, passkey, user } = await mustChange();
  const form = await passkey.use(agent, page);
  expect(form.form!.fields).toHaveProperty('newPassword');
  const path = methodsPath(user, 'fido2Methods');
  const [{ id }] = await scene.tenant.graph.list(path);
  await scene.tenant.applied.delete(`${path}/${id}`);
  expect(asksForCode(await agent.submit(form, CHOSEN))).toBe(true);
});

test("the console's session and a token for Graph end with the pass that began them", async () => {
  const { tenant } = scene;
  const [admin] = await tenant.graph.list(
    `/users?$filter=userPrincipalName eq '${tenant.admin.userPrincipalName}'`,
  );
  const pass = await scene.givePass(admin);
  const holder = { ...admin, password: pass.temporaryAccessPass };
  const agent = new ConsoleAgent(deployment);
  await agent.signIn(agent.startUrl, holder);
  const client = await OidcApp.register(tenant);
  await client.grant('openid User.Read');
  const { access_token } = await client.tokens(holder, { scope: 'openid User.Read' }, agent);
  const graph = new Api(tenant.graph.base, { authorization: `Bearer ${access_token}` });
  const standing = async () => [await agent.isSignedIn(), (await graph.send('GET', '/me')).status];
  expect(await standing()).toEqual([true, 200]);
  await tenant.graph.delete(`${methodsPath(admin, 'temporaryAccessPassMethods')}/${pass.id}`);
  expect(await standing()).toEqual([false, 401]);
});
