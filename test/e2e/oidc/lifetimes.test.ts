import { beforeAll, expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { OidcApp, refusalOf } from '../../support/oidc.js';

const deployment = useDeployment(['--test-mode']);
const OFFLINE = { scope: 'openid offline_access' };
let app: OidcApp;
let user: { userPrincipalName: string };

const advance = (advance: string) => deployment.ops.post('/test/clock', { advance });

beforeAll(async () => {
  const tenant = await deployment.createTenant();
  app = await OidcApp.register(tenant, { isFallbackPublicClient: true });
  user = await tenant.createUser();
});

test('a code expires after 10 minutes', async () => {
  const [early, late] = [await app.code(user), await app.code(user)];
  await advance('9m');
  expect((await app.redeem(early)).status).toBe(200);
  await advance('1m');
  expect(refusalOf(await app.redeem(late))).toBe('400 invalid_grant 70008');
});

test('a device code expires after 15 minutes', async () => {
  const device = app.as('publicClient');
  const { device_code } = (await device.post('devicecode', { scope: 'openid' })).body;
  const grant_type = 'urn:ietf:params:oauth:grant-type:device_code';
  const poll = async () => (await device.post('token', { grant_type, device_code })).body.error;
  await advance('14m');
  expect(await poll()).toBe('authorization_pending');
  await advance('1m');
  expect(await poll()).toBe('expired_token');
});

test('a replaced refresh token works for 60 seconds more, and then ends its family', async () => {
  const native = app.as('publicClient');
  const first = (await native.tokens(user, OFFLINE)).refresh_token;
  const second = (await native.refresh(first)).body.refresh_token;
  await advance('30s');
  expect((await native.refresh(first)).status).toBe(200);
  await advance('30s');
  expect(refusalOf(await native.refresh(first))).toBe('400 invalid_grant 50173 bad_token');
  expect(refusalOf(await native.refresh(second))).toBe('400 invalid_grant 50173 bad_token');
});

test("a single-page application's refresh tokens end after 24 hours, even in use", async () => {
  const spa = app.as('spa');
  const first = (await spa.tokens(user, OFFLINE)).refresh_token;
  await advance('23h');
  const renewed = await spa.refresh(first);
  expect(renewed.status).toBe(200);
  await advance('1h');
  const refused = await spa.refresh(renewed.body.refresh_token);
  expect(refusalOf(refused)).toBe('400 invalid_grant 700084 bad_token');
});

test('a refresh token ends after 90 days without use', async () => {
  const [used, idle] = [await app.tokens(user, OFFLINE), await app.tokens(user, OFFLINE)];
  await advance('89d');
  const renewed = (await app.refresh(used.refresh_token)).body;
  await advance('1d');
  expect(refusalOf(await app.refresh(idle.refresh_token))).toBe('400 invalid_grant 700082');
  expect((await app.refresh(renewed.refresh_token)).status).toBe(200);
  // The password, which is as old, has not expired.
  expect(await app.tokens(user, OFFLINE)).toHaveProperty('refresh_token');
});
