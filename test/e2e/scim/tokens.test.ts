import { expect, test } from 'vitest';
import { createScimToken, patchOf, scimApi } from '../../support/scim.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique } from '../../support/tenant.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { userInRole } from '../console/roles.js';
import { mirror } from '../graph/scene.js';

const deployment = useSharedDeployment();
const statusWith = async (token: any) => (await scimApi(token).send('GET', '/Users')).status;

test('the command line creates, lists and revokes tokens, which are never shown again', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const first = await shell.json('scim token create');
  const second = await shell.json('scim token create');
  expect(first.url).toBe(`${deployment.urls.directory}/scim/v2`);
  const user = await scimApi(first).post('/Users', { userName: `new@${tenant.domain}` });
  expect(await shell.refused(1, 'scim token create', 'token 2')).toContain('exists already');

  const history = await tenant.graph.get(`/tenantry/history?objectId=${user.id}`);
  expect(JSON.stringify(history)).toContain('Token 1');
  const events = JSON.stringify(await tenant.graph.list('/tenantry/events'));
  const shown = events + (await shell.text('scim token list --json'));
  expect(shown).toContain('Token 2');
  expect(shown).not.toContain(first.token.slice(-20));
  expect(shown).not.toMatch(/"secretHash":"[^"]{20}/);

  await shell.refused(2, 'scim token revoke', 'Token 1');
  await shell.text('scim token revoke --yes', 'Token 1');
  expect([await statusWith(first), await statusWith(second)]).toEqual([401, 200]);
  expect(await shell.refused(1, 'scim token revoke --yes', first.id)).toContain('no SCIM token');
  await tenant.ops.delete('');
  expect(await statusWith(second)).toBe(401);
});

test('apply creates a token once', async () => {
  const entry = { domain: `${unique('t')}.test`, scimTokens: ['Okta', 'okta'] };
  const file = scratchFile('directory.json', JSON.stringify({ tenants: [entry] }));
  const shell = Shell.of(deployment);
  const { secrets } = await shell.json('apply', file);
  const tokens = secrets.filter(({ kind }: any) => kind === 'SCIM token');
  expect(tokens).toMatchObject([{ of: 'Okta' }]);
  expect(await statusWith({ url: tokens[0].id, token: tokens[0].secret })).toBe(200);
  expect((await shell.json('apply', file)).changes).toEqual([]);
});

test('only a caller who holds all that a token holds can create one', async () => {
  const tenant = await deployment.createTenant();
  const create = async (...permissions: any[]) => {
    const { graph } = await tenant.createClient(permissions);
    return (await graph.send('POST', '/tenantry/scimTokens', { displayName: 'A' })).status;
  };
  const [apps, users, groups] = ['Application', 'User', 'Group'].map((on) => `${on}.ReadWrite.All`);
  expect([await create(apps, users), await create(users, groups)]).toEqual([403, 403]);
  expect(await create(apps, users, groups)).toBe(201);
});

test("a token cannot take over an administrator, or join a role's group", async () => {
  const tenant = await deployment.createTenant();
  const scim = scimApi(await createScimToken(tenant));
  const { user: admin, role } = await userInRole(tenant, 'User Administrator');
  const group = await tenant.createGroup({ isAssignableToRole: true });
  await tenant.addMember(`/directoryRoles/${role.id}`, group.id);
  const own = await scim.post('/Users', { userName: `own@${tenant.domain}` });
  const set = (path: string, value: unknown) => patchOf({ op: 'replace', path, value });
  const attempts: [string, string, object?][] = [
    ['PATCH', `/Users/${admin.id}`, set('active', false)],
    ['PATCH', `/Users/${admin.id}`, set('userName', `taken@${tenant.domain}`)],
    ['PATCH', `/Users/${admin.id}`, set('emails', [{ value: 'other@home.test' }])],
    ['PUT', `/Users/${admin.id}`, { userName: admin.userPrincipalName }],
    ['DELETE', `/Users/${admin.id}`],
    ['PATCH', `/Groups/${group.id}`, set('members', [{ value: own.id }])],
    ['DELETE', `/Groups/${group.id}`],
  ];
  for (const attempt of attempts) {
    expect((await scim.send(...attempt)).body, attempt[1]).toMatchObject({ status: '403' });
  }
  const asFirstClient = scim.with(tenant.graph.headers);
  expect((await asFirstClient.patch(`/Users/${admin.id}`, set('active', false))).active).toBe(
    false,
  );
});

test('a token opens neither Graph nor another tenant', async () => {
  const [tenant, other] = [await deployment.createTenant(), await deployment.createTenant()];
  const [token, stranger] = [await createScimToken(tenant), await other.createUser()];
  const atGraph = scimApi({ ...token, url: tenant.graph.base });
  expect((await atGraph.send('GET', '/users')).status).toBe(401);
  expect(await statusWith({ ...token, token: token.token.replace(tenant.id, other.id) })).toBe(401);
  const scim = scimApi(token).with({ 'tenantry-tenant': other.id });
  expect((await scim.send('GET', `/Users/${stranger.id}`)).status).toBe(404);
  const group = { displayName: 'Strangers', members: [{ value: stranger.id }] };
  expect((await scim.send('POST', '/Groups', group)).status).toBe(400);
});

test('a token can block a user whom DirSync mirrors, but not edit or enable one', async () => {
  const tenant = await deployment.createTenant();
  const scim = scimApi(await createScimToken(tenant));
  const [on, off] = await mirror(tenant, 'user', [
    { accountEnabled: true, department: 'Sales', mail: 'one@home.test' },
    { accountEnabled: false },
  ]);
  const set = async (id: string | undefined, path: string, value: unknown) =>
    (await scim.send('PATCH', `/Users/${id}`, patchOf({ op: 'replace', path, value }))).status;
  for (const path of ['department', 'userName', 'externalId', 'nickName']) {
    expect(await set(on, path, 'other'), path).toBe(400);
  }
  expect([await set(on, 'active', false), await set(off, 'active', true)]).toEqual([200, 400]);
  expect((await scim.get(`/Users/${on}`)).active).toBe(false);
});
