import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { PERMISSIONS } from '#domain';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { unique } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

const deployment = useDeployment(['--sync-delay', '1h']);
const send = (method: string, path: string, body?: unknown) =>
  deployment.ops.send(method, path, body);

describe('a new tenant', () => {
  it('has a client with every permission and an administrator, both at once despite the delay', async () => {
    const tenant = await deployment.createTenant({ domain: 'Mixed-Case.Example.test' });
    expect(tenant.domain).toBe('mixed-case.example.test');
    const token = (await tenant.requestToken(tenant.client)).body.access_token;
    const claims = JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString());
    expect(claims.roles.sort()).toEqual([...PERMISSIONS].sort());

    await tenant.setDelay('0');
    const { realm, replyUrls } = await tenant.createPrincipal();
    const url = signInUrl(deployment, { wtrealm: realm, wreply: replyUrls[0] });
    expect((await new UserAgent().signIn(url, tenant.admin)).wresult).toContain(
      '62e90394-69f5-4237-9190-012177145e10',
    );
  });

  it('is found by its id or its domain, in any case', async () => {
    const { id, domain } = await deployment.createTenant({ displayName: 'Zoë & 李' });
    for (const name of [id, id.toUpperCase(), domain.toUpperCase()]) {
      expect(await deployment.ops.get(`/tenants/${name}`)).toMatchObject({
        id,
        domain,
        displayName: 'Zoë & 李',
      });
    }
    expect((await send('GET', '/tenants/nobody.test')).status).toBe(404);
  });

  it.each([
    [{ displayName: 'A' }, 'domain'],
    [{ displayName: 'A', domain: 'common' }, 'domain'],
    [{ displayName: 'A', domain: 'a.test/b' }, 'domain'],
    [{ displayName: ' ', domain: 'a.test' }, 'displayName'],
    [{ displayName: 'A', domain: 'a.test', id: 'system' }, "'id'"],
    [{ displayName: 'A', domain: 'a.test', colour: 'red' }, 'colour'],
  ])('is refused for %j', async (body, cause) => {
    const answer = await send('POST', '/tenants', body);
    expect([answer.status, answer.body.error.message]).toEqual([
      400,
      expect.stringContaining(cause),
    ]);
  });

  it('is made once, of 50 concurrent creations with one domain or one id', async () => {
    const [domain, id] = [`${unique('race')}.test`, randomUUID()];
    for (const body of [() => ({ domain }), () => ({ id, domain: `${unique('race')}.test` })]) {
      const attempts = Array.from({ length: 50 }, () =>
        send('POST', '/tenants', { displayName: 'Race', ...body() }),
      );
      const statuses = (await Promise.all(attempts)).map(({ status }) => status);
      expect(statuses.sort()).toEqual([201, ...Array(49).fill(409)]);
    }
  });
});

it('lists tenants by name, in pages', async () => {
  const prefix = unique('Paged');
  for (const letter of ['c', 'a', 'B'])
    await deployment.createTenant({ displayName: `${prefix} ${letter}` });
  const path = `/tenants?$top=2&$filter=startswith(displayName,'${prefix}')`;
  expect((await deployment.ops.get(path)).value).toHaveLength(2);
  expect((await deployment.ops.list(path)).map(({ displayName }) => displayName.at(-1))).toEqual([
    'a',
    'B',
    'c',
  ]);
  expect((await send('GET', '/tenants?$skiptoken=made-up')).status).toBe(400);
});

it('renames a tenant, for Graph too, and refuses a delay that it cannot read', async () => {
  const tenant = await deployment.createTenant();
  await tenant.ops.patch('', { displayName: 'Renamed' });
  expect((await tenant.graph.list('/organization'))[0].displayName).toBe('Renamed');
  const answer = await tenant.ops.send('PATCH', '', { syncDelay: '5 minutes' });
  expect([answer.status, answer.body.error.message]).toEqual([
    400,
    expect.stringContaining('2s-8s'),
  ]);
});

it('verifies an added domain without DNS, for one tenant only', async () => {
  const [first, second] = [await deployment.createTenant(), await deployment.createTenant()];
  const domain = `${unique('extra')}.test`;
  expect((await first.ops.send('POST', `/domains/${domain}/verify`)).status).toBe(404);
  for (const tenant of [first, second]) await tenant.graph.post('/domains', { id: domain });
  expect(await first.ops.post(`/domains/${domain}/verify`)).toMatchObject({ isVerified: true });
  expect((await second.ops.send('POST', `/domains/${domain}/verify`)).status).toBe(409);
  expect((await deployment.ops.get(`/tenants/${domain}`)).id).toBe(first.id);
});

it('deletes a tenant whole, and gives a later one with its id and domain nothing of it', async () => {
  const old = await deployment.createTenant();
  const user = await old.createUser();
  await old.ops.delete('');
  expect((await old.ops.send('GET', '')).status).toBe(404);
  expect((await old.graph.send('GET', '/users')).status).toBe(401);
  expect((await old.requestToken(old.client)).status).toBe(400);

  const again = await deployment.createTenant({ id: old.id, domain: old.domain });
  expect((await again.graph.send('GET', `/users/${user.id}`)).status).toBe(404);
  expect((await old.graph.send('GET', '/users')).status).toBe(401);
  expect((await old.requestToken(old.client)).status).toBe(400);
  for (const log of [again.id, 'system']) {
    await eventually(async () =>
      expect((await deployment.ops.post(`/tenants/${log}/sync/verify`)).consistent).toBe(true),
    );
  }
});

it('gives the log as gap-free CloudEvents, without secrets', async () => {
  const tenant = await deployment.createTenant();
  const keyCredentials = [{ type: 'Symmetric', usage: 'Verify' }];
  const { id } = await tenant.graph.post('/servicePrincipals', {
    displayName: 'App',
    keyCredentials,
  });
  await tenant.graph.patch(`/servicePrincipals/${id}`, { replyUrls: ['https://app.test/'] });

  const { text, body } = await tenant.ops.send('GET', '/events?top=1000');
  expect(body.value.map((event: any) => event.position)).toEqual(
    body.value.map((_: any, n: number) => n + 1),
  );
  expect(text).not.toMatch(/sealed|secretHash|"k1\./);
  const own = (await tenant.ops.get(`/events?objectId=${id}`)).value;
  expect(own).toMatchObject([
    {
      specversion: '1.0',
      type: 'ServicePrincipalCreated',
      subject: id,
      tenant: tenant.id,
      schemaversion: 1,
    },
    { type: 'ReplyUrlAdded', data: { item: 'https://app.test/' } },
  ]);
  const [client] = await tenant.graph.list(
    `/servicePrincipals?$filter=appId eq '${tenant.client.clientId}'`,
  );
  expect(own[0].actor).toBe(client.id);
  expect((await tenant.ops.get(`/events?after=${own[0].position}&top=1`)).value).toEqual([own[1]]);
  expect((await tenant.ops.send('GET', '/events?after=first')).status).toBe(400);
});

it('lets the operator into a tenant that it names, and no tenant into the operator API', async () => {
  const [tenant, other] = [await deployment.createTenant(), await deployment.createTenant()];
  const asOperator = new Api(tenant.graph.base, deployment.ops.headers);
  expect((await asOperator.send('GET', '/users')).status).toBe(400);
  const users = await asOperator.with({ 'tenantry-tenant': tenant.domain }).list('/users');
  expect(users.map((user) => user.userPrincipalName)).toEqual([tenant.admin.userPrincipalName]);
  expect(
    (await tenant.graph.with({ 'tenantry-tenant': other.id }).send('GET', '/users')).status,
  ).toBe(403);
  expect((await tenant.graph.send('GET', tenant.ops.base)).status).toBe(401);
});
