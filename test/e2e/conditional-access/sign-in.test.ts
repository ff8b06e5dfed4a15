import { expect, test } from 'vitest';
import { GRAPH_APP_ID, REGISTER_SECURITY_INFO, SECURITY_DEFAULTS_ID } from '#domain';
import { AuthenticatorApp } from '../../support/authenticator.js';
import { createDelegatedClient } from '../../support/delegated.js';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { APPLIED } from '../../support/http.js';
import { OidcApp, refusalOf, responseOf } from '../../support/oidc.js';
import {
  addPolicy,
  BLOCK,
  EVERY_TIME,
  LOCATIONS,
  MFA,
  newLocation,
  newPolicy,
  POLICIES,
  SECURITY_DEFAULTS,
} from '../../support/policies.js';
import { PASSWORD } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { AccountAgent } from '../account/scene.js';
import { userInRole } from '../console/roles.js';
import { ConsoleAgent } from './console-agent.js';
import { answerOf, outcomeOf } from './ways-in.js';

const deployment = useDeployment(['--trust-proxy', '127.0.0.1,::1']);

const OFFICE = { 'x-forwarded-for': '192.0.2.7' };
const AWAY = { 'x-forwarded-for': '203.0.113.7' };
const OUTSIDE = { locations: { includeLocations: ['All'], excludeLocations: ['AllTrusted'] } };
const REGISTERING = { applications: { includeUserActions: [REGISTER_SECURITY_INFO] } };
const OFFLINE = { scope: 'openid offline_access' };

async function scene() {
  const tenant = await deployment.createTenant();
  const [client, user, office] = await Promise.all([
    OidcApp.register(tenant),
    tenant.createUser(),
    tenant.applied.post(LOCATIONS, newLocation(['192.0.2.0/24'], true)),
  ]);
  await client.grant(OFFLINE.scope);
  const records = async () => (await tenant.graph.get(`/tenantry/signIns?userId=${user.id}`)).value;
  return { tenant, client, user, office, records, url: client.authorizeUrl(OFFLINE) };
}

test('a second factor lifts the refusal of an older refresh token, and the records say so', async () => {
  const { tenant, client, user, url, records } = await scene();
  const agent = new UserAgent();
  const before = await client.tokens(user, OFFLINE, agent);
  const mfa = await addPolicy(tenant, MFA);
  const report = await addPolicy(tenant, { ...BLOCK, state: 'enabledForReportingButNotEnforced' });
  expect(refusalOf(await client.refresh(before.refresh_token))).toBe(
    '400 invalid_grant 50076 basic_action',
  );

  const { next } = await AuthenticatorApp.enrol(agent, await agent.open(url));
  const after = (await client.redeem(responseOf(next).code!)).body;
  const renewed = (await client.refresh(after.refresh_token)).body;
  const discovery = `${deployment.urls.sts}/${tenant.id}/v2.0/.well-known/openid-configuration`;
  const { acr_values_supported } = JSON.parse((await agent.request(discovery)).text);
  const { amr, acr } = await client.claimsOf(renewed.id_token);
  expect([amr, [acr]]).toEqual([['pwd', 'otp', 'mfa'], acr_values_supported]);
  expect((await client.claimsOf(before.id_token)).acr).toBeUndefined();
  const applied = (result: string) => [
    { id: mfa.id, displayName: mfa.displayName, result },
    { id: report.id, displayName: report.displayName, result: 'reportOnlyFailure' },
  ];
  await eventually(async () =>
    expect(
      (await records()).filter((each: any) => each.protocol === 'refresh_token'),
    ).toMatchObject([
      {
        authenticationMethods: ['password', 'totp'],
        appliedConditionalAccessPolicies: applied('success'),
      },
      { authenticationMethods: ['password'], appliedConditionalAccessPolicies: applied('failure') },
    ]),
  );
});

test("a public client is judged by its own address, and a confidential one by its user's", async () => {
  const { tenant, client, user } = await scene();
  const native = client.as('publicClient');
  const [inside, away] = [new UserAgent(undefined, OFFICE), new UserAgent(undefined, AWAY)];
  const refresh = async (app: OidcApp, { refresh_token }: any, from: typeof AWAY) =>
    answerOf(await app.post('token', { grant_type: 'refresh_token', refresh_token }, from));
  const [ofInside, ofAway] = [
    await client.tokens(user, OFFLINE, inside),
    await client.tokens(user, OFFLINE, away),
  ];
  const ofNative = await native.tokens(user, OFFLINE, inside);
  await addPolicy(tenant, BLOCK, OUTSIDE);
  expect(await refresh(client, ofInside, AWAY)).toBe('token');
  expect(await refresh(client, ofAway, OFFICE)).toBe('53003');
  expect(await refresh(native, ofNative, AWAY)).toBe('53003');
  expect(await refresh(native, ofNative, OFFICE)).toBe('token');
  const travelled = new UserAgent(inside.cookies, AWAY);
  expect(outcomeOf(await travelled.open(client.authorizeUrl()))).toBe('53003');
});

test('an excluded client signs in, unless its token would open more of Graph than a profile', async () => {
  const { tenant, client, user, url } = await scene();
  const agent = new UserAgent();
  const { refresh_token } = await client.tokens(
    user,
    { scope: `${OFFLINE.scope} User.Read` },
    agent,
  );
  await addPolicy(tenant, BLOCK, {
    applications: { includeApplications: ['All'], excludeApplications: [client.appId] },
  });
  expect(answerOf(await client.refresh(refresh_token))).toBe('token');
  const graph = await addPolicy(tenant, BLOCK, {
    applications: { includeApplications: [GRAPH_APP_ID] },
  });
  expect(answerOf(await client.refresh(refresh_token))).toBe('53003');
  await tenant.applied.delete(`${POLICIES}/${graph.id}`);
  const [grant] = await tenant.graph.list(`/users/${user.id}/oauth2PermissionGrants`);
  await tenant.applied.patch(`/oauth2PermissionGrants/${grant.id}`, {
    scope: 'User.Read Group.Read.All',
  });
  expect(outcomeOf(await agent.open(url))).toBe('53003');
});

test('security defaults have a user enrol once, and ask an administrator each time', async () => {
  const { tenant, user, url, records } = await scene();
  await tenant.applied.patch(SECURITY_DEFAULTS, { isEnabled: true });
  const agent = new UserAgent();
  const { next } = await AuthenticatorApp.enrol(agent, await agent.signIn(url, user));
  expect(outcomeOf(next)).toBe('token');
  expect(outcomeOf(await new UserAgent().signIn(url, user))).toBe('token');
  await userInRole(tenant, 'Global Reader', user);
  expect(outcomeOf(await new UserAgent().signIn(url, user))).toBe('code');
  await eventually(async () =>
    expect(
      (await records()).flatMap((each: any) => each.appliedConditionalAccessPolicies),
    ).toContainEqual({
      id: SECURITY_DEFAULTS_ID,
      displayName: 'Security Defaults',
      result: 'success',
    }),
  );
});

test('the account pages obey policies, and every time does not loop', async () => {
  const { tenant, user, url } = await scene();
  const agent = new AccountAgent(deployment, OFFICE);
  await agent.signIn(agent.url(), user);
  await addPolicy(tenant, { ...MFA, ...EVERY_TIME });
  await addPolicy(tenant, EVERY_TIME, REGISTERING);
  await addPolicy(tenant, BLOCK, OUTSIDE);
  expect(outcomeOf(await agent.page('/password'))).toBe('enrol');
  const { app, next } = await AuthenticatorApp.enrol(agent, await agent.page());
  expect([next.status, new URL(next.url).pathname]).toEqual([200, '/login/account']);
  expect(outcomeOf(await new UserAgent(agent.cookies, AWAY).open(agent.url()))).toBe('53003');

  const asked = await agent.open(url);
  const credentials = { username: user.userPrincipalName, password: PASSWORD };
  const second = await agent.submit(asked, credentials);
  expect(
    [asked, second, await agent.submit(second, { otp: await app.code() })].map(outcomeOf),
  ).toEqual(['password', 'code', 'token']);
});

test('enrolling is held to the user action, when its page is shown and when it is posted', async () => {
  const { tenant, user, url } = await scene();
  await addPolicy(tenant, MFA);
  const away = new UserAgent(undefined, AWAY);
  const earlier = await away.signIn(url, user);
  const otp = await new AuthenticatorApp(earlier.textOf('totp-secret')!).code();
  const { id } = await addPolicy(tenant, BLOCK, { ...REGISTERING, ...OUTSIDE });
  const attempts = async () =>
    [
      await away.submit(earlier, { otp }),
      await new UserAgent(undefined, AWAY).signIn(url, user),
    ].map(outcomeOf);
  expect(await attempts()).toEqual(['53003', '53003']);
  await tenant.applied.patch(`${POLICIES}/${id}`, MFA);
  expect(await attempts()).toEqual(['53010', '53010']);
  expect(outcomeOf(await new UserAgent(undefined, OFFICE).signIn(url, user))).toBe('enrol');

  const pass = await tenant.applied.post(
    `/users/${user.id}/authentication/temporaryAccessPassMethods`,
    {},
  );
  const agent = new AccountAgent(deployment, AWAY);
  const page = await agent.signIn(agent.url('/methods/authenticator'), {
    ...user,
    password: pass.temporaryAccessPass,
  });
  expect((await AuthenticatorApp.enrol(agent, page)).app.recoveryCodes).toHaveLength(10);
});

async function administratorAt(headers: typeof OFFICE) {
  const given = await scene();
  await userInRole(given.tenant, 'Conditional Access Administrator', given.user);
  const agent = new ConsoleAgent(deployment, headers);
  await agent.signIn(agent.startUrl, given.user);
  return { ...given, agent, api: agent.api().with(APPLIED) };
}

test("a later policy ends the console's session, until the administrator has met it", async () => {
  const { agent, api } = await administratorAt(OFFICE);
  await api.post(POLICIES, newPolicy(MFA));
  expect((await api.send('GET', POLICIES)).status).toBe(401);
  await AuthenticatorApp.enrol(agent, await agent.open(agent.startUrl));
  await agent.api().post(POLICIES, newPolicy(BLOCK, OUTSIDE));
  expect(await agent.api().list(POLICIES)).toHaveLength(2);
  expect((await agent.api().with(AWAY).send('GET', POLICIES)).status).toBe(401);
});

test('no change may block its own author, and the operator undoes what an application does', async () => {
  const { tenant, user, office, agent, api } = await administratorAt(OFFICE);
  const refusal = async (method: string, path: string, body?: object, caller = api) =>
    (await caller.send(method, path, body)).body?.error?.message;
  const OWN = /would block your own sign-in/;
  expect(await refusal('POST', POLICIES, newPolicy(BLOCK))).toMatch(OWN);
  const { id } = await api.post(POLICIES, newPolicy({ ...BLOCK, state: 'disabled' }));
  expect(await refusal('PATCH', `${POLICIES}/${id}`, { state: 'enabled' })).toMatch(OWN);

  const scope = 'Policy.ReadWrite.ConditionalAccess';
  const { graph } = await (await createDelegatedClient(tenant, scope)).signIn(user);
  expect(await refusal('PATCH', SECURITY_DEFAULTS, { isEnabled: true }, graph)).toMatch(OWN);

  await api.patch(`${POLICIES}/${id}`, { state: 'enabled', conditions: OUTSIDE });
  const path = `${LOCATIONS}/${office.id}`;
  expect(await refusal('PATCH', path, { isTrusted: false })).toMatch(/sign-in from 192\.0\.2\.7/);
  expect(await refusal('DELETE', path)).toMatch(OWN);

  await tenant.applied.delete(path);
  expect(await agent.isSignedIn()).toBe(false);
  expect(outcomeOf(await agent.open(agent.startUrl))).toBe('53003');
  const operator = tenant.applied.with({ ...deployment.ops.headers, 'tenantry-tenant': tenant.id });
  await operator.patch(`${POLICIES}/${id}`, { state: 'disabled' });
  expect(await agent.isSignedIn()).toBe(true);
});

test('the check of a sign-in URL knows policies, and names them to those who may read them', async () => {
  const { tenant, client, user } = await scene();
  const block = await addPolicy(tenant, BLOCK, { users: { includeUsers: [user.id] } });
  const mfa = await addPolicy(tenant, MFA);
  await addPolicy(tenant, BLOCK, { clientAppTypes: ['other'] });
  const check = async (login_hint?: string, api = tenant.graph) => {
    const url = encodeURIComponent(client.authorizeUrl({ login_hint }));
    const { findings } = await api.get(`/tenantry/signInCheck?url=${url}`);
    return findings.map(({ code, title }: any) => `${code} ${title}`);
  };
  const asks = `null The policy '${mfa.displayName}' asks for a second factor`;
  const blocks = `The policy '${block.displayName}' blocks the sign-in`;
  expect(await check(user.userPrincipalName)).toEqual([`AADSTS53003 ${blocks}`, asks]);
  expect(await check()).toEqual([`null ${blocks} for some users or addresses`, asks]);
  const reader = await tenant.createClient(['Directory.Read.All']);
  expect((await check(user.userPrincipalName, reader.graph))[0]).toBe(
    'AADSTS53003 A conditional access policy blocks the sign-in',
  );
});
