import { request } from 'node:http';
import { beforeAll, describe, expect, test } from 'vitest';
import { GLOBAL_ADMINISTRATOR } from '#domain';
import { asksForCode } from '../../support/authenticator.js';
import { createDelegatedClient } from '../../support/delegated.js';
import { CLUSTERED } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { SMTP_LOGIN, useMailingDeployment } from '../../support/mail-server.js';
import { OidcApp } from '../../support/oidc.js';
import { PASSWORD, unique } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { Shell } from '../cli/shell.js';
import { FEDERATION } from '../routes/furnished-tenant.js';
import { choose, NEW, opened, POLICY, resetScene } from './reset-scene.js';

const { deployment, mail } = useMailingDeployment(['--test-mode']);
const newScene = () => resetScene(deployment, mail);
let scene: Awaited<ReturnType<typeof newScene>>;
beforeAll(async () => void (scene = await newScene()));

const DONE = 'Your password is reset';
const DEAD = 'This link no longer works';

/** The server has decided on a request for the user, and made no link. */
const refusalOf = ({ id }: any) =>
  eventually(() => expect(deployment.logs).toMatch(new RegExp(`${id}.*reset not allowed`)));

test('a link resets the password, ends sessions and tokens, and leads back to the sign-in', async () => {
  const user = await scene.createUser({ otherMails: ['second@other.test'] });
  const client = await OidcApp.register(scene.tenant);
  await client.grant('openid offline_access');
  const earlier = new UserAgent();
  const { refresh_token } = await client.tokens(user, { scope: 'openid offline_access' }, earlier);

  const agent = new UserAgent();
  const link = await scene.linkFor(user, agent);
  expect(await mail.nextLink('second@other.test')).toBe(link);
  const { page, choose } = await opened(link, agent);
  expect(page.form!.fields).not.toHaveProperty('username');
  expect((await choose('Password1!')).words).toContain('too common');
  expect((await choose(PASSWORD)).words).toContain('must differ');
  const taps = await Promise.all([choose(), choose()]);
  for (const tap of taps) expect(tap.words).toContain(DONE);

  const again = await agent.signIn(taps[0].link('sign-in')!, { ...user, password: NEW });
  expect(again.form!.action).toBe('https://app.test/reply');
  expect(await scene.signsIn(user)).toBe(false);
  expect((await earlier.open(scene.url)).asksForPassword).toBe(true);
  expect((await client.refresh(refresh_token)).body.error).toBe('invalid_grant');
  expect((await agent.open(link)).words).toContain(DEAD);
  expect((await mail.next(user.mail, /password has changed/)).text).toContain('reset with a link');
  const traces = deployment.logs + (await deployment.storedBytes());
  for (const secret of [link.split('=')[1]!, NEW, SMTP_LOGIN.pass]) {
    expect(traces.includes(secret)).toBe(false);
  }
});

test('of two browsers that have opened one link, one succeeds', async () => {
  const user = await scene.createUser();
  const link = await scene.linkFor(user);
  const browsers = [await opened(link), await opened(link)];
  const passwords = [`${NEW} one`, `${NEW} two`];
  const answers = await Promise.all(browsers.map(({ choose }, n) => choose(passwords[n])));
  const won = answers.map(({ words }) => words.includes(DONE));
  expect(won.toSorted()).toEqual([false, true]);
  for (const n of [0, 1]) expect(await scene.signsIn(user, passwords[n])).toBe(won[n]);
  // Neither browser asked for the link, so neither is sent to the asker's application.
  expect(answers[won.indexOf(true)]!.link('sign-in')).toBe('/login/account');
});

test('the link ignores the Host header', async () => {
  const user = await scene.createUser();
  const agent = new UserAgent();
  const { form } = await agent.open(`${deployment.urls.login}/login/forgot`);
  const headers = {
    host: 'other.test',
    'x-forwarded-host': 'other.test',
    'content-type': 'application/x-www-form-urlencoded',
    cookie: [...agent.cookies.get('localhost')!].map((pair) => pair.join('=')).join('; '),
  };
  const body = new URLSearchParams({ ...form!.fields, account: user.userPrincipalName });
  request(form!.action, { method: 'POST', headers }, (answer) => answer.resume()).end(`${body}`);
  expect(new URL(await mail.nextLink(user.mail)).origin).toBe(deployment.urls.login);
});

describe('a second factor', () => {
  test('comes before the password, and the link gives no session and no new factor', async () => {
    const user = await scene.createUser();
    const app = await scene.enrol(user);
    const { agent, page } = await opened(await scene.linkFor(user));
    expect(asksForCode(page)).toBe(true);
    const fields = { ...page.form!.fields, newPassword: NEW, confirmPassword: NEW };
    const post = (path: string) => agent.request(`${deployment.urls.login}/login/${path}`, fields);
    expect(asksForCode(await post('reset'))).toBe(true);
    for (const path of ['new-password', 'continue', 'authenticator']) {
      expect((await post(path)).asksForPassword).toBe(true);
    }
    expect((await agent.submit(page, { otp: '000000' })).code).toBe('AADSTS500121');
    expect(await scene.signsIn(user)).toBe(true);

    const otp = await app.code();
    const taps = await Promise.all([1, 2].map(() => agent.submit(page, { otp })));
    for (const tap of taps) expect(tap.form!.fields).toHaveProperty('newPassword');
    expect((await choose(agent, taps[1]!)).words).toContain(DONE);
    expect((await agent.open(scene.url)).asksForPassword).toBe(true);
  });

  test('is demanded if it was added after the link was opened, and a recovery code serves', async () => {
    const user = await scene.createUser();
    const { agent, choose: chooseNow } = await opened(await scene.linkFor(user));
    const app = await scene.enrol(user);
    expect((await mail.next(user.mail, /methods/)).text).toMatch(/app was added.*New recovery/s);
    const asked = await chooseNow();
    const form = await agent.submit(asked, { otp: app.recoveryCodes[0]! });
    expect((await mail.next(user.mail, /methods/)).text).toContain('You have 9 left');
    expect((await choose(agent, form)).words).toContain(DONE);
  });

  test('that is wrong ten times ends the link', async () => {
    const user = await scene.createUser();
    await scene.enrol(user);
    const link = await scene.linkFor(user);
    const { agent, page } = await opened(link);
    for (let n = 0; n < 10; n++) await agent.submit(page, { otp: 'wrong' });
    expect((await agent.open(link)).words).toContain(DEAD);
  });
});

describe('a link dies', () => {
  test.each([
    ['a new password', { passwordProfile: { password: `${PASSWORD}x` } }],
    ['a new address', { mail: 'moved@home.test' }],
    ['a disabled account', { accountEnabled: false }],
  ])('with %s', async (_what, change) => {
    const user = await scene.createUser();
    const link = await scene.linkFor(user);
    const { choose } = await opened(link);
    await scene.tenant.applied.patch(`/users/${user.id}`, change);
    expect((await opened(link)).page.words).toContain(DEAD);
    expect((await choose()).words).toContain(DEAD);
  });

  test('for good, though the address or the setting is changed back', async () => {
    const { tenant, createUser, linkFor } = await newScene();
    const user = await createUser();
    for (const [path, change, undo] of [
      [`/users/${user.id}`, { mail: 'moved@home.test' }, { mail: user.mail }],
      [POLICY, { allowedToUseSSPR: false }, { allowedToUseSSPR: true }],
    ] as const) {
      const link = await linkFor(user);
      expect((await opened(link)).page.form!.fields).toHaveProperty('newPassword');
      await tenant.applied.patch(path, change);
      await tenant.applied.patch(path, undo);
      expect((await opened(link)).page.words).toContain(DEAD);
    }
  });

  test('with a new address or a role that SYNC has not applied yet', async () => {
    const { tenant, createUser, linkFor } = await newScene();
    const [moved, promoted] = [await createUser(), await createUser()];
    const forms = [await opened(await linkFor(moved)), await opened(await linkFor(promoted))];
    await tenant.setDelay('1h');
    await tenant.graph.patch(`/users/${moved.id}`, { mail: 'moved@home.test' });
    await tenant.graph.post('/roleManagement/directory/roleAssignments', roleFor(promoted));
    for (const { choose } of forms) expect((await choose()).words).toContain(DEAD);
  });

  test('when the tenant stops resets, which the command line and apply can do', async () => {
    const { tenant, createUser, linkFor, url } = await newScene();
    const link = await linkFor(await createUser());
    const offer = async () => (await new UserAgent().open(url)).textOf('forgot-password');
    expect(await offer()).toBe('Forgot your password?');
    const shell = Shell.in(tenant);
    await shell.text('password policy --no-reset');
    await eventually(async () => expect(await offer()).toBeUndefined());
    expect((await opened(link)).page.words).toContain(DEAD);
    const file = `tenants: [{ domain: ${tenant.domain}, passwordReset: true }]`;
    await Shell.of(deployment).piping(file).text('apply -');
    expect(await shell.json('password policy')).toEqual({ passwordReset: true });
  });
});

function roleFor({ id }: any) {
  return { principalId: id, roleDefinitionId: GLOBAL_ADMINISTRATOR, directoryScopeId: '/' };
}

test('every name gets the same answer, and only those who may reset get mail', async () => {
  const { tenant, createUser, ask } = scene;
  const other = await deployment.createTenant();
  expect(await other.graph.get(POLICY)).toMatchObject({ allowedToUseSSPR: false });
  const domain = `${unique('f')}.test`;
  await tenant.graph.post('/domains', { id: domain });
  await tenant.ops.post(`/domains/${domain}/verify`);
  const federated = await createUser({
    userPrincipalName: `f@${domain}`,
    onPremisesImmutableId: 'f',
  });
  await tenant.applied.post(`/domains/${domain}/federationConfiguration`, FEDERATION);
  const refused = [
    federated,
    await createUser({ accountEnabled: false }),
    await createUser({ mail: undefined }),
    await other.createUser({ mail: `${unique('m')}@home.test` }),
  ];
  const user = await createUser();
  const names = [...refused, user].map(({ userPrincipalName }) => userPrincipalName);
  const answers = new Set<string>();
  for (const name of [`nobody@${tenant.domain}`, '<b>@nowhere.test', ...names]) {
    const { status, words } = await ask(name);
    answers.add(`${status} ${words.replace(name, '')}`);
  }
  expect([...answers]).toEqual([expect.stringContaining('200 Check your mail')]);
  await mail.nextLink(user.mail);
  for (const each of refused) await refusalOf(each);
  expect(refused.flatMap((each) => mail.to(each.mail))).toEqual([]);
});

test("whoever can write an address does not gain an administrator's or a synced account", async () => {
  const { tenant, createUser, ask, enrol, linkFor } = await newScene();
  const writer = await tenant.createClient(['User.ReadWrite.All']);
  const [user, plain] = [await createUser(), await createUser()];
  const path = `/users/${user.id}`;
  await writer.graph.patch(path, { otherMails: ['planted@writer.test'] });
  await tenant.applied.post('/roleManagement/directory/roleAssignments', roleFor(user));
  await ask(user.userPrincipalName);
  await refusalOf(user);

  const client = await createDelegatedClient(tenant, 'User.ReadWrite User.ReadWrite.All');
  const attempts = [
    [writer.graph, path],
    [(await client.signIn(user)).graph, '/me'],
    [(await client.signIn(plain)).graph, '/me'],
  ] as const;
  for (const [api, at] of attempts) {
    for (const change of [{ mail: 'x@writer.test' }, { otherMails: ['x@writer.test'] }]) {
      await expect(api.patch(at, change)).rejects.toThrow('403');
    }
  }
  await enrol(user);
  expect(asksForCode((await opened(await linkFor(user))).page)).toBe(true);

  const userPrincipalName = `synced@${tenant.domain}`;
  const properties = { ...tenant.newUser({ userPrincipalName }), mail: 'source@writer.test' };
  const upsert = { action: 'upsert', type: 'user', onPremisesImmutableId: 'one' };
  const changes = [{ ...upsert, properties: { ...properties, passwordProfile: undefined } }];
  const [synced] = (await tenant.applied.post('/tenantry/dirsync', { changes })).value;
  await tenant.applied.patch(`/users/${synced.id}`, { passwordProfile: { password: PASSWORD } });
  await ask(userPrincipalName);
  await refusalOf(synced);
});

test('requests are limited for each account, silently, and for each address', async () => {
  const { createUser } = await newScene();
  const user = await createUser();
  const agent = new UserAgent();
  const ask = async () =>
    agent.submit(await agent.open(`${deployment.urls.login}/login/forgot`), {
      account: user.userPrincipalName,
    });
  // The counts start afresh at fixed times, and one of those may fall within the test.
  let answered = 0;
  while (answered <= 60 && (await ask()).status === 200) answered++;
  expect(answered).toBeGreaterThanOrEqual(30);
  expect((await ask()).words).toContain('Too many links');
  for (let n = 0; n < 5; n++) await mail.nextLink(user.mail);
  expect(mail.to(user.mail).length).toBeLessThanOrEqual(10);
});

test('a password that an administrator sets is noticed at the old address too', async () => {
  const user = await scene.createUser({ displayName: 'Visit https://lure.test' });
  const change = {
    mail: `${unique('m')}@other.test`,
    passwordProfile: { password: `${PASSWORD}x` },
  };
  await scene.tenant.graph.patch(`/users/${user.id}`, change);
  for (const address of [user.mail, change.mail]) {
    const { text, from } = await mail.next(address);
    expect(text).toContain('An administrator set a new password.');
    expect(text).not.toContain('http');
    expect(from).toEqual({ name: 'Example sign-in', address: 'no-reply@sender.test' });
  }
});

test('a pass that an administrator creates, and a method that they remove, are noticed', async () => {
  const user = await scene.createUser();
  await scene.enrol(user);
  await mail.next(user.mail);
  const { graph } = scene.tenant;
  const path = `/users/${user.id}/authentication`;
  const { temporaryAccessPass } = await graph.post(`${path}/temporaryAccessPassMethods`, {});
  const { text } = await mail.next(user.mail);
  expect(text).toContain('An administrator created a temporary access pass.');
  expect(text).not.toContain(temporaryAccessPass);
  const [app] = await graph.list(`${path}/softwareOathMethods`);
  await graph.delete(`${path}/softwareOathMethods/${app.id}`);
  expect((await mail.next(user.mail)).text).toMatch(/app was removed.*codes no longer work/s);
});

// Only the embedded mode's clock can be moved.
if (!CLUSTERED) {
  test('a link lasts 30 minutes', async () => {
    const link = await scene.linkFor(await scene.createUser());
    await deployment.ops.post('/test/clock', { advance: '25m' });
    const { page, choose } = await opened(link);
    expect(page.status).toBe(200);
    await deployment.ops.post('/test/clock', { advance: '5m' });
    expect((await choose()).words).toContain(DEAD);
  });
}

test('a mail server that is down or slow holds up no answer, and no stop', async () => {
  const [user, another] = [await scene.createUser(), await scene.createUser()];
  await mail.stop();
  expect((await scene.ask(user.userPrincipalName)).status).toBe(200);
  const metrics = new Api(deployment.urls.login, deployment.ops.headers);
  await eventually(async () =>
    expect((await metrics.send('GET', '/metrics')).text).toMatch(/^tenantry_mail_pending [1-9]/m),
  );
  await mail.start();
  await mail.nextLink(user.mail);

  const held: string[] = [];
  mail.onRecipient = (address) => new Promise(() => held.push(address));
  expect((await scene.ask(another.userPrincipalName)).status).toBe(200);
  await scene.tenant.graph.patch(`/users/${user.id}`, { passwordProfile: { password: PASSWORD } });
  await eventually(() => expect(held).toEqual(expect.arrayContaining([user.mail, another.mail])));
  expect(new Set(await deployment.stop())).toEqual(new Set([0]));
  expect(deployment.logs).toContain('mail failed');
});
