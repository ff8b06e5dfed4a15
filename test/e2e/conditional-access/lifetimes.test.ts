import { decodeJwt } from 'jose';
import { beforeAll, expect, test } from 'vitest';
import { AuthenticatorApp } from '../../support/authenticator.js';
import { useDeployment } from '../../support/deployment.js';
import { refusalOf, responseOf } from '../../support/oidc.js';
import {
  addPolicy,
  BLOCK,
  EVERY_TIME,
  HOURLY,
  MFA,
  SECURITY_DEFAULTS,
} from '../../support/policies.js';
import { UserAgent } from '../../support/user-agent.js';
import { userInRole } from '../console/roles.js';
import { ConsoleAgent } from './console-agent.js';
import {
  expected,
  INTERACTIVE,
  outcomeOf,
  registerApplications,
  tryAll,
  waysIn,
  type Applications,
} from './ways-in.js';

const deployment = useDeployment(['--test-mode']);
const advance = (advance: string) => deployment.ops.post('/test/clock', { advance });

let apps: Applications;
beforeAll(async () => {
  apps = await registerApplications(await deployment.createTenant());
  // The first client's token would expire as the clock moves on.
  apps.tenant.graph = apps.tenant.graph.with({
    ...deployment.ops.headers,
    'tenantry-tenant': apps.tenant.id,
  });
});

const policyFor = ({ id }: { id: string }, controls: object) =>
  addPolicy(apps.tenant, controls, { users: { includeUsers: [id] } });

const testTokenOf = ({ tenant, client }: Applications, { id }: { id: string }) =>
  deployment.ops.send('POST', `/test/tenants/${tenant.id}/tokens`, {
    user: id,
    clientId: client.appId,
    scope: 'User.Read offline_access',
  });

test('a test token has the second factor that a policy asks for, and a block stops it', async () => {
  const user = await apps.tenant.createUser();
  const amrOf = async () => decodeJwt((await testTokenOf(apps, user)).body.access_token).amr;
  expect(await amrOf()).toEqual(['pwd']);
  await policyFor(user, { ...MFA, ...EVERY_TIME });
  expect(await amrOf()).toEqual(['pwd', 'mfa']);
  await policyFor(user, BLOCK);
  expect((await testTokenOf(apps, user)).text).toContain('53003');

  const own = await registerApplications(await deployment.createTenant());
  await own.tenant.applied.patch(SECURITY_DEFAULTS, { isEnabled: true });
  const { body } = await testTokenOf(own, await own.tenant.createUser());
  expect((await own.client.refresh(body.refresh_token)).status).toBe(200);
});

// This comes before the clock is moved, because the authenticator goes by the real one.
test("one policy's frequency ages the second factor that another asks for", async () => {
  const { tenant, client, scope } = apps;
  const user = await tenant.createUser();
  await Promise.all([policyFor(user, MFA), policyFor(user, HOURLY)]);
  const [agent, url] = [new UserAgent(), client.authorizeUrl({ scope })];
  const { app, next } = await AuthenticatorApp.enrol(agent, await agent.signIn(url, user));
  const { refresh_token } = (await client.redeem(responseOf(next).code!)).body;
  await advance('59m');
  expect((await client.refresh(refresh_token)).status).toBe(200);
  await advance('2m');
  expect(refusalOf(await client.refresh(refresh_token))).toBe('400 invalid_grant 70043 bad_token');

  await agent.signIn(client.authorizeUrl({ prompt: 'login' }), user);
  expect(outcomeOf(await agent.open(client.authorizeUrl({ prompt: 'none' })))).toBe('50078');
  const answer = await agent.submit(await agent.open(url), { otp: app.recoveryCodes[0]! });
  expect(outcomeOf(answer)).toBe('token');
});

test.each([
  ['an hourly frequency', HOURLY, '61m', 'password refreshPassword'],
  ['a sign-in every time', EVERY_TIME, '11m', 'password'],
])('nothing gets round %s', async (_name, controls, age, byFreshPassword) => {
  const user = await apps.tenant.createUser();
  const agent = new UserAgent();
  await apps.client.code(user, {}, agent);
  await advance(age);
  const ways = await waysIn(apps, user, agent);
  await policyFor(user, controls);
  const exceptions = { [INTERACTIVE]: 'password', [byFreshPassword]: 'token' };
  expect(await tryAll(ways)).toEqual(expected(ways, '70043', exceptions));
});

test("a frequency ends the console's session, but every time only asks once for it", async () => {
  const { user } = await userInRole(apps.tenant, 'Global Reader');
  const agent = new ConsoleAgent(deployment);
  await apps.client.code(user, {}, agent);
  await advance('11m');
  await agent.open(agent.startUrl);
  expect(await agent.isSignedIn()).toBe(true);
  await policyFor(user, EVERY_TIME);
  expect(await agent.isSignedIn()).toBe(false);
  await agent.signIn(agent.startUrl, user);
  await advance('61m');
  expect(await agent.isSignedIn()).toBe(true);
  await policyFor(user, HOURLY);
  expect(await agent.isSignedIn()).toBe(false);
});
