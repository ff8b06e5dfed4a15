import { expect, test } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { PASSWORD } from '../../support/tenant.js';
import { tokenOf, UserAgent } from '../../support/user-agent.js';
import { REPLY, scene } from './scene.js';

const deployment = useSharedDeployment();
const PAYROLL = { app: { displayName: 'Pay <roll>' } };

test('the form names the application and the organisation', async () => {
  const { agent, url } = await scene(deployment, PAYROLL);
  const { words } = await agent.open(url());
  expect(words).toContain('Pay <roll>');
  expect(words).toContain('Example Co');
});

test('going back to a finished sign-in gives a true page, whose link leads on', async () => {
  const { agent, url, user } = await scene(deployment, PAYROLL);
  const form = await agent.open(url());
  await agent.submit(form, { username: user.userPrincipalName, password: PASSWORD });
  const back = await agent.open(form.url);
  expect(back.words).toContain(`You are signed in as ${user.userPrincipalName}`);
  expect((await agent.open(back.link('continue')!)).form?.action).toBe(REPLY);

  await agent.open(url({ wa: 'wsignout1.0' }));
  expect((await agent.open(form.url)).words).toContain('You are not signed in now.');
});

test('the right password in a form that has been used leads on to the application', async () => {
  const { agent, url, user } = await scene(deployment);
  const form = await agent.open(url({ wctx: 'kept' }));
  const credentials = { username: user.userPrincipalName, password: PASSWORD };
  await agent.submit(form, credentials);
  const again = await agent.submit(form, credentials);
  expect((await agent.open(again.refresh!)).form).toMatchObject({
    action: REPLY,
    fields: { wctx: 'kept' },
  });
});

test('two taps on "Change password and sign in" do what one does', async () => {
  const passwordProfile = { password: PASSWORD, forceChangePasswordNextSignIn: true };
  for (const overlap of [true, false]) {
    const { agent, signIn, tenant, user, principal } = await scene(deployment, {
      user: { passwordProfile },
    });
    const form = await signIn();
    const fields = { newPassword: 'Fictional-pass-2', confirmPassword: 'Fictional-pass-2' };
    // A browser drops the answer to the first tap, with its cookies.
    const first = agent.copy().send(form, fields);
    if (!overlap) await first;
    const [, second] = await Promise.all([first, agent.submit(form, fields)]);
    const { claims } = await tokenOf(second, tenant, principal.realm);
    expect(Object.values(claims)).toContainEqual([user.id]);
  }
});

test.each([
  ['/login', 200],
  ['/login/password', 200],
  ['/login/new-password', 200],
  ['/login/Consent', 200],
  ['/login/elsewhere', 404],
  ['/login/:name(x', 404],
])('%s is a page that says whether the browser is signed in', async (path, status) => {
  const { agent, signIn, user } = await scene(deployment);
  const open = () => agent.open(deployment.urls.login + path);
  expect(await open()).toMatchObject({ status, words: expect.stringMatching(/^Sign in from an/) });
  await signIn();
  const page = await open();
  expect(page.words).toContain(user.userPrincipalName);
  await agent.open(page.link('sign-out')!);
  expect((await open()).words).not.toContain(user.userPrincipalName);
});

test("login_hint fills in the form, and another user's session is not used", async () => {
  const { agent, signIn, url, tenant, user } = await scene(deployment);
  await signIn();
  const { userPrincipalName: other } = await tenant.createUser();
  expect((await agent.open(url({ login_hint: other }))).form?.fields.username).toBe(other);
  const own = await agent.open(url({ login_hint: user.userPrincipalName.toUpperCase() }));
  expect(own.form?.action).toBe(REPLY);
});

test('the waiting page names both, and says so when provisioning is paused', async () => {
  const { agent, url, tenant } = await scene(deployment);
  await tenant.ops.post('/sync/pause');
  const { appId } = await tenant.graph.post('/servicePrincipals', {
    displayName: 'Rota',
    replyUrls: [REPLY],
  });
  await eventually(async () => {
    const { words } = await agent.open(url({ wtrealm: `spn:${appId}@${tenant.id}` }));
    expect(words).toMatch(/Rota.* of .*Example Co.*Provisioning is paused/);
    expect(words).not.toContain('nothing to do');
  });
});

test('every error page has a link that leads somewhere', async () => {
  const { url, agent, user } = await scene(deployment);
  const credentials = { username: user.userPrincipalName, password: PASSWORD };
  const pages = [
    await agent.open(url({ wtrealm: undefined })),
    await agent.open(url({ tenant: 'nobody.test' })),
    await agent.open(`${deployment.urls.login}/login/wsfed`),
    await new UserAgent().submit(await agent.open(url()), credentials),
    await agent.signIn(url({ wreply: 'https://elsewhere.test/' }), user),
  ];
  for (const { status, text } of pages) {
    expect(status).toBe(400);
    const [, link] = /<a [^>]*href="(http:\/\/localhost[^"]+)"/.exec(text)!;
    expect((await agent.open(link!.replaceAll('&amp;', '&'))).words).not.toBe('');
  }
});
