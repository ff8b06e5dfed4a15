import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { asksForCode, AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import { asksForConsent, OidcApp, refusalOf, responseOf } from '../../support/oidc.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { PASSWORD, type TestTenant } from '../../support/tenant.js';
import { signInUrl } from '../../support/user-agent.js';
import { AccountAgent, idsIn, MARKUP, passwords } from './scene.js';

const deployment = useSharedDeployment();
const NEW_PASSWORD = 'a purple tram at dusk';
const FIREFOX = 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0';
const PAGES = ['', '/methods', '/sessions', '/consents', '/sign-ins'];
const FORMS = [
  '/password',
  '/methods/remove',
  '/methods/recovery-codes',
  '/sessions/end',
  '/consents',
];
let tenant: TestTenant, foreign: TestTenant, client: OidcApp;

beforeAll(async () => {
  [tenant, foreign] = await Promise.all([deployment.createTenant(), deployment.createTenant()]);
  client = await OidcApp.register(tenant, { displayName: `Roster ${MARKUP}` });
  await client.grant('openid offline_access');
});

async function signedIn(given?: any, headers = {}) {
  const user = given ?? (await tenant.createUser());
  const agent = new AccountAgent(deployment, headers);
  await agent.signIn(agent.url(), user);
  return { user, agent };
}

async function withAuthenticator() {
  const { user, agent } = await signedIn();
  await client.code(user, {}, agent);
  const { app, next } = await AuthenticatorApp.enrol(
    agent,
    await agent.page('/methods/authenticator'),
  );
  return { user, agent, app, methods: next };
}

const silently = async (agent: AccountAgent, more = {}) =>
  responseOf(await agent.open(client.authorizeUrl({ prompt: 'none', ...more })));

test('every page asks a stranger to sign in, and then opens', async () => {
  const user = await tenant.createUser({ displayName: MARKUP });
  for (const path of PAGES) {
    const agent = new AccountAgent(deployment);
    const page = await agent.signIn(agent.url(path), user);
    expect([page.status, page.url]).toEqual([200, agent.url(path)]);
    expect(page.textOf('user')).toContain(MARKUP);
    expect(page.images).toEqual([]);
  }
});

test('the home page leads to the account, which signs out', async () => {
  const { agent } = await signedIn();
  const account = await agent.click(await agent.open(`${deployment.urls.login}/login`), 'account');
  expect((await agent.click(account, 'sign-out')).words).toContain('You are signed out');
  expect((await agent.page()).asksForPassword).toBe(true);
});

test('the applications are those assigned that admit the user and have somewhere to go', async () => {
  const { user, agent } = await signedIn();
  const [inner, outer] = [await tenant.createGroup(), await tenant.createGroup()];
  await tenant.addMember(`/groups/${inner.id}`, user.id);
  await tenant.addMember(`/groups/${outer.id}`, inner.id);
  const assign = async (to: any, displayName: string, more: any = {}) => {
    const made = await tenant.createPrincipal({
      displayName,
      homepage: 'https://app.test/',
      ...more,
    });
    const appRoleId = more.appRoles?.[0].id ?? DEFAULT_APP_ROLE_ID;
    const assignment = { principalId: to.id, resourceId: made.id, appRoleId };
    await tenant.applied.post(`/servicePrincipals/${made.id}/appRoleAssignedTo`, assignment);
    return made;
  };
  await assign(user, `Direct ${MARKUP}`);
  const saml = await assign(outer, 'Nested', { preferredSingleSignOnMode: 'saml' });
  await assign(user, 'Hidden', { tags: ['HideApp'] });
  await assign(user, 'Disabled', { accountEnabled: false });
  await assign(user, 'Nowhere', { homepage: null });
  await assign(await tenant.createUser(), "Someone else's");
  const role = { id: randomUUID(), allowedMemberTypes: ['User'], displayName: 'Old', value: 'old' };
  const lapsed = await assign(user, 'Lapsed', {
    appRoleAssignmentRequired: true,
    appRoles: [{ ...role, isEnabled: true }],
  });
  const shown = async () => (await agent.page()).textOf('applications')?.replace(/\s+/g, ' ');
  expect(await shown()).toBe(`Direct ${MARKUP} Lapsed Nested`);
  await tenant.applied.patch(`/servicePrincipals/${lapsed.id}`, {
    appRoles: [{ ...role, isEnabled: false }],
  });
  expect(await shown()).toBe(`Direct ${MARKUP} Nested`);
  expect((await agent.page()).text).toContain(
    `${deployment.urls.sts}/${tenant.id}/launch/${saml.appId}`,
  );
});

test("no form takes a post without its ticket, or with another browser's, page's or user's", async () => {
  const [{ user, agent }, thief] = [await signedIn(), await signedIn()];
  const other = await signedIn(user);
  const ticketOf = async (browser: AccountAgent) =>
    (await browser.page('/password')).form!.fields.ticket!;
  const [ofThief, ofOtherBrowser] = [await ticketOf(thief.agent), await ticketOf(other.agent)];
  const signInForm = await agent.open(client.authorizeUrl({ prompt: 'login' }));
  await agent.submit(signInForm, { username: thief.user.userPrincipalName, password: PASSWORD });
  const ofEarlierUser = await ticketOf(agent);
  await agent.signIn(client.authorizeUrl({ prompt: 'login' }), user);

  const fields = { id: 'others', ...passwords(PASSWORD, NEW_PASSWORD) };
  for (const path of FORMS) {
    for (const ticket of [
      '',
      ofThief,
      ofOtherBrowser,
      signInForm.form!.fields.ticket!,
      ofEarlierUser,
    ]) {
      const { status, code } = await agent.request(agent.url(path), { ...fields, ticket });
      expect([path, status, code]).toEqual([path, 400, 'AADSTS165000']);
    }
  }
  expect((await other.agent.page()).asksForPassword).toBe(false);
});

describe('the password', () => {
  test('changes, keeps this session with its second factor, and ends the others', async () => {
    const { user, agent, app } = await withAuthenticator();
    const [other, copy] = [(await signedIn(user)).agent, agent.copy()];
    const form = await agent.click(await agent.page('/methods'), 'change-password');
    const fields = passwords(PASSWORD, NEW_PASSWORD);
    await agent.copy().send(form, fields);
    const done = await agent.submit(form, fields);
    expect(done.textOf('notice')).toContain('Your password is changed');

    const { body } = await client.redeem((await silently(agent, STEP_UP.oidc)).code!);
    expect((await client.claimsOf(body.id_token)).amr).toEqual(['pwd', 'otp', 'mfa']);
    for (const ended of [other, copy]) {
      expect((await ended.open(client.authorizeUrl())).asksForPassword).toBe(true);
    }
    expect((await other.signIn(other.url(), user)).code).toBe('AADSTS50126');
    const next = await other.signIn(other.url(), { ...user, password: NEW_PASSWORD });
    expect(next.textOf('user')).toContain(user.userPrincipalName);
    const stepUp = await other.page('/password');
    expect((await other.submit(stepUp, { otp: await app.code() })).words).toContain('Change your');
  });

  test('must not be common, old or mistyped, and guesses at the current one lock it', async () => {
    const { user, agent } = await signedIn();
    const form = await agent.page('/password');
    const problemOf = async (fields: Record<string, string>) => {
      const page = await agent.submit(form, fields);
      expect(page.status).toBe(200);
      return page.textOf('problem');
    };
    expect(await problemOf(passwords(PASSWORD, 'Password1!'))).toContain('too common');
    expect(await problemOf(passwords(PASSWORD, PASSWORD))).toContain('must differ');
    expect(
      await problemOf({ ...passwords(PASSWORD, NEW_PASSWORD), confirmPassword: 'x' }),
    ).toContain('differ');
    expect(await problemOf(passwords('', PASSWORD))).toBe('Enter your current password.');
    for (let guess = 0; guess < 5; guess++) {
      expect(await problemOf(passwords(`guess ${guess}`, PASSWORD))).toContain('AADSTS50126');
    }
    expect(await problemOf(passwords(PASSWORD, NEW_PASSWORD))).toContain('AADSTS50053');
    expect((await new AccountAgent(deployment).signIn(agent.url(), user)).code).toBe('AADSTS50053');
  });
});

describe('methods', () => {
  test('a replacement that is abandoned leaves the old authenticator in force', async () => {
    const { user, agent, app, methods } = await withAuthenticator();
    const page = await agent.click(methods, 'add-authenticator');
    const abandoned = new AuthenticatorApp(page.textOf('totp-secret')!);
    await agent.submit(page, { otp: '12345' });

    const other = new AccountAgent(deployment);
    const asked = await other.signIn(client.authorizeUrl(STEP_UP.oidc), user);
    expect((await other.submit(asked, { otp: await abandoned.code() })).code).toBe('AADSTS500121');
    expect(responseOf(await other.submit(asked, { otp: await app.code() }))).toHaveProperty('code');

    const { next } = await AuthenticatorApp.enrol(
      agent,
      await agent.click(methods, 'add-authenticator'),
    );
    expect(idsIn(next, 'remove')).toHaveLength(1);
    expect(idsIn(next, 'remove')).not.toEqual(idsIn(methods, 'remove'));
    expect((await silently(other, STEP_UP.oidc)).error_description).toContain('AADSTS50076');
  });

  test('new recovery codes replace the old, once for a double tap, and are counted', async () => {
    const { user, agent, app, methods } = await withAuthenticator();
    expect(methods.textOf('codes-left')).toBe('10 left');
    const form = await agent.click(methods, 'new-codes');
    const pages = await Promise.all([agent.copy().send(form), agent.send(form)]);
    const [lost, codes] = pages.map((page) => page.textOf('recovery-codes')!.match(/[\w-]{29}/g)!);
    expect(codes).toEqual(lost);
    expect((await agent.submit(pages[1])).url).toBe(agent.url('/methods'));

    const other = (await signedIn(user)).agent;
    const asked = await other.page('/methods/recovery-codes');
    expect((await other.submit(asked, { otp: app.recoveryCodes[0]! })).code).toBe('AADSTS500121');
    await other.submit(asked, { otp: codes![0]! });
    await vi.waitFor(
      async () => expect((await agent.page('/methods')).textOf('codes-left')).toBe('9 left'),
      15_000,
    );
  });

  test("removal is confirmed first, needs the factor itself, and reaches nobody else's", async () => {
    const [{ user, agent, methods }, victim] = [
      await withAuthenticator(),
      await withAuthenticator(),
    ];
    const [[id], [victims]] = [idsIn(methods, 'remove'), idsIn(victim.methods, 'remove')];
    const weak = (await signedIn(user)).agent;
    expect(asksForCode(await weak.page(`/methods/remove?id=${id}`))).toBe(true);
    await client.code(user, { scope: 'openid profile' }, weak);
    const { ticket } = (await weak.page('/consents')).form!.fields;
    for (const path of FORMS.slice(0, -1)) {
      expect(asksForCode(await weak.request(weak.url(path), { ticket: ticket!, id: id! }))).toBe(
        true,
      );
    }

    const form = await agent.click(methods, `remove-${id}`);
    expect(form.words).toContain('your recovery codes go with it');
    expect((await agent.submit(form, { id: victims! })).textOf('notice')).toContain(
      'no such method',
    );
    expect(idsIn(await victim.agent.page('/methods'), 'remove')).toEqual([victims]);
    expect(idsIn(await agent.page('/methods'), 'remove')).toEqual([id]);
    const done = await agent.submit(form);
    expect([done.textOf('notice'), idsIn(done, 'remove'), done.textOf('codes-left')]).toEqual([
      'The method is removed.',
      [],
      undefined,
    ]);
    expect((await victim.agent.open(done.url)).textOf('notice')).toBeUndefined();
  });
});

describe('after a proof on these pages', () => {
  test('prompt=none works, though not for a copy of the earlier cookies', async () => {
    const { user, agent } = await signedIn();
    await client.code(user, {}, agent);
    const copy = agent.copy();
    await AuthenticatorApp.enrol(agent, await agent.page('/methods/authenticator'));
    expect(await silently(agent, STEP_UP.oidc)).toHaveProperty('code');
    const refused = await copy.open(client.authorizeUrl({ prompt: 'none' }));
    expect(responseOf(refused).error).toBe('login_required');
  });

  test('single sign-on and sign-out work, even if the user never came back to them', async () => {
    const { realm } = await tenant.createPrincipal();
    const wsfed = (more = {}) =>
      signInUrl(deployment, { tenant: tenant.id, wtrealm: realm, ...more });
    for (const goesOn of [true, false]) {
      const { agent } = await signedIn();
      await agent.open(wsfed());
      const page = await agent.page('/methods/authenticator');
      await agent.send(page, {
        otp: await new AuthenticatorApp(page.textOf('totp-secret')!).code(),
      });
      if (goesOn) expect((await agent.open(wsfed())).form?.action).toBe('https://app.test/reply');
      const { images } = await agent.open(wsfed({ wa: 'wsignout1.0' }));
      expect(images).toEqual(['https://app.test/reply?wa=wsignoutcleanup1.0']);
      expect((await agent.page()).asksForPassword).toBe(true);
    }
  });

  test('the STS gives the renewed session to no other browser', async () => {
    const [{ agent }, victim] = [await withAuthenticator(), await signedIn()];
    await client.code(victim.user, {}, victim.agent);
    const { location, refresh } = await agent.send(
      await agent.page('/password'),
      passwords(PASSWORD, NEW_PASSWORD),
    );
    expect(location ?? refresh).toContain(`${deployment.urls.sts}/v2/`);
    await victim.agent.open((location ?? refresh)!);
    const { body } = await client.redeem((await silently(victim.agent)).code!);
    const [given, own] = [body, await client.tokens(victim.user)].map(({ id_token }) =>
      client.claimsOf(id_token),
    );
    expect((await given).sub).toBe((await own).sub);
  });
});

describe('sessions', () => {
  test('are described, and one that is ended is over for the STS but keeps its refresh token', async () => {
    const { user, agent } = await signedIn();
    const laptop = (await signedIn(user, { 'user-agent': FIREFOX })).agent;
    const tokens = await client.tokens(user, { scope: 'openid offline_access' }, laptop);
    const unredeemed = await client.code(user, {}, laptop);
    const list = await agent.page('/sessions');
    expect(list.textOf('other-sessions')).toMatch(
      /Firefox on Linux\s+Since 20.* UTC, from (127\.|::1)/,
    );
    expect(list.textOf('other-sessions')).toContain(`Used for Roster ${MARKUP}`);
    const { sid } = await client.claimsOf(tokens.id_token);
    expect(idsIn(list, 'end')).toEqual([sid]);

    const done = await agent.submit(await agent.click(list, `end-${sid}`));
    expect([done.textOf('notice'), idsIn(done, 'end')]).toEqual(['The session has ended.', []]);
    expect((await silently(laptop)).error).toBe('login_required');
    expect((await laptop.page()).asksForPassword).toBe(true);
    expect((await client.redeem(unredeemed)).body.error).toBe('invalid_grant');
    expect((await client.refresh(tokens.refresh_token)).status).toBe(200);
  });

  test("all others end together, and never another user's or tenant's", async () => {
    const { user, agent } = await signedIn();
    const others = [await signedIn(user), await signedIn(user)];
    const form = await agent.click(await agent.page('/sessions'), 'end-others');
    const strangers = [];
    for (const home of [tenant, foreign]) {
      const stranger = await signedIn(await home.createUser());
      const [id] = idsIn(await (await signedIn(stranger.user)).agent.page('/sessions'), 'end');
      expect((await agent.page(`/sessions/end?id=${id}`)).url).toBe(agent.url('/sessions'));
      expect((await agent.submit(form, { id: id! })).textOf('notice')).toContain('no such session');
      strangers.push(stranger);
    }
    expect((await agent.submit(form)).words).toContain('signed in nowhere else');
    const pages = await Promise.all([...others, ...strangers].map((each) => each.agent.page()));
    expect(pages.map((page) => page.asksForPassword)).toEqual([true, true, false, false]);
  });

  test('that the directory has ended are not listed', async () => {
    const { user } = await signedIn();
    await tenant.applied.post(`/users/${user.id}/revokeSignInSessions`, {});
    expect(idsIn(await (await signedIn(user)).agent.page('/sessions'), 'end')).toEqual([]);
  });
});

test("a user withdraws their own consent, and neither a colleague's nor an administrator's", async () => {
  const api = await OidcApp.registerApi(tenant, { displayName: `Files ${MARKUP}` });
  const scope = `openid offline_access profile ${api.uri}/read`;
  const [{ user, agent }, colleague] = [await signedIn(), await signedIn()];
  const tokens = await client.tokens(user, { scope }, agent);
  const theirs = await client.tokens(colleague.user, { scope }, colleague.agent);
  const list = await agent.page('/consents');
  expect(list.textOf('own-consents')).toContain(`May read (Files ${MARKUP})`);
  expect(list.textOf('own-consents')).toContain('See your name and user name');
  expect(list.textOf('administrators-consents')).toContain('Sign you in');
  expect(list.textOf('administrators-consents')).not.toContain('Withdraw');

  for (const id of [(await OidcApp.register(foreign)).principalId, api.principalId, MARKUP]) {
    expect((await agent.submit(list, { id })).textOf('notice')).toContain('no consent of yours');
  }
  const done = await agent.submit(list, { id: client.principalId });
  expect([done.textOf('notice'), done.textOf('own-consents')]).toEqual([
    'Your consent is withdrawn.',
    undefined,
  ]);
  expect(done.textOf('administrators-consents')).toContain('Sign you in');
  expect(refusalOf(await client.refresh(tokens.refresh_token, { scope }))).toContain('65001');
  expect(asksForConsent(await agent.open(client.authorizeUrl({ scope })))).toBe(true);
  expect((await client.refresh(theirs.refresh_token, { scope })).status).toBe(200);
});

test("recent sign-ins are the user's own, failures included", async () => {
  const [{ user, agent }, colleague] = [await signedIn(), await signedIn()];
  const { realm } = await tenant.createPrincipal({ displayName: 'Only for the colleague' });
  await colleague.agent.open(signInUrl(deployment, { tenant: tenant.id, wtrealm: realm }));
  await new AccountAgent(deployment).signIn(agent.url(), { ...user, password: 'wrong' });
  await client.tokens(user, {}, agent);
  const shown = async (browser: AccountAgent) =>
    (await browser.page('/sign-ins')).textOf('sign-ins') ?? '';
  await vi.waitFor(async () => {
    expect(await shown(colleague.agent)).toContain('Only for the colleague');
    expect((await shown(agent)).match(/Roster <img|Wrong password|Succeeded|colleague/g)).toEqual([
      'Roster <img',
      'Succeeded',
      'Wrong password',
      'Succeeded',
    ]);
  }, 15_000);
});

test('whoever came with an access pass is pointed to their methods, until they add one', async () => {
  const { user, agent: byPassword } = await signedIn();
  expect((await byPassword.page()).text).not.toContain('id="stand-in"');
  const path = `/users/${user.id}/authentication/temporaryAccessPassMethods`;
  const { temporaryAccessPass: password } = await tenant.applied.post(path, {});
  const agent = new AccountAgent(deployment);
  await agent.submit(await agent.page(), { username: user.userPrincipalName, password });
  expect((await agent.page()).words).toContain('You signed in with a temporary access pass.');
  await AuthenticatorApp.enrol(agent, await agent.page('/methods/authenticator'));
  const after = await agent.page();
  expect(after.words).toContain('No application is listed');
  expect(after.text).not.toContain('id="stand-in"');
});
