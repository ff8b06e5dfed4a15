import { expect, test } from 'vitest';
import { OTHER_ROLE_IDS } from '#domain';
import { createDelegatedClient } from '../../support/delegated.js';
import { Api } from '../../support/http.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { newGroup, PASSWORD, type TestTenant } from '../../support/tenant.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { DENIED, invalid, missing, noSuchApplication, outcome, unsupported } from './answers.js';
import { GRAPH_PRINCIPAL, logLength, newCertificate, ref, rolePath, urlOf } from './scene.js';

const deployment = useSharedDeployment();

const simulate = (tenant: TestTenant, settings: unknown) =>
  tenant.ops.patch('', { simulate: settings });

const asOperator = (tenant: TestTenant) =>
  new Api(tenant.graph.base, { ...deployment.ops.headers, 'tenantry-tenant': tenant.id });

async function batchOf(api: Api, length: number, request: object) {
  const requests = Array.from({ length }, (_, id) => ({ id, method: 'GET', ...request }));
  return (await api.post('/$batch', { requests })).responses as any[];
}

test('throttling and errors change nothing, and spare the operator and other tenants', async () => {
  const [tenant, other] = await Promise.all([deployment.createTenant(), deployment.createTenant()]);
  const signedIn = await (await createDelegatedClient(tenant, 'User.Read')).signIn(tenant.admin);
  for (const [setting, status] of [
    ['throttle', 429],
    ['errors', 503],
  ] as const) {
    expect((await simulate(tenant, { [setting]: 1 })).simulate).toEqual({ [setting]: 1 });
    const length = await logLength(tenant);
    const { headers, ...answer } = await tenant.graph.send('POST', '/groups', newGroup());
    expect(answer.status).toBe(status);
    expect([headers.get('retry-after'), headers.get('tenantry-simulated')]).toEqual(['1', setting]);
    const post = { method: 'POST', url: '/groups', body: newGroup() };
    expect(await batchOf(tenant.graph, 1, post)).toMatchObject([
      { status, headers: { 'Retry-After': '1' } },
    ]);
    expect((await signedIn.graph.send('GET', '/me')).status).toBe(status);
    expect(await logLength(tenant)).toBe(length);
  }
  expect(await outcome(asOperator(tenant), 'POST', '/groups', newGroup())).toEqual([201]);
  expect(await outcome(other.graph, 'GET', '/users')).toEqual([200]);
  expect(await tenant.graph.get('/tenantry/simulation')).toEqual({ simulate: { errors: 1 } });
  expect((await simulate(tenant, null)).simulate).toBeNull();
  expect(await outcome(tenant.graph, 'GET', '/users')).toEqual([200]);
});

test('a seed gives the same faults each time that it is set, alone or in a batch', async () => {
  const tenant = await deployment.createTenant();
  const batched = async (seed: number) => {
    await simulate(tenant, { throttle: 0.3, errors: 0.3, seed });
    return (await batchOf(tenant.graph, 20, { url: '/domains' })).map(({ status }) => status);
  };
  const first = await batched(7);
  expect(new Set(first)).toEqual(new Set([200, 429, 503]));
  await simulate(tenant, { throttle: 0.3, errors: 0.3, seed: 7 });
  for (const status of first)
    expect((await tenant.graph.send('GET', '/domains')).status).toBe(status);
  expect(await batched(8)).not.toEqual(first);
});

test('under read lag, some of the calls that name a new object miss it', async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser();
  const { appId } = await tenant.graph.post('/applications', { displayName: 'New' });
  const failures = async (request: object) => {
    await simulate(tenant, { readLag: '1h', seed: 7 });
    const answers = await batchOf(tenant.graph, 8, request);
    const missed = answers.filter(({ headers }) => headers['Tenantry-Simulated'] === 'readLag');
    expect(missed.length).toBeLessThan(answers.length);
    return missed.map(({ status, body }) => [status, body.error.code, body.error.message]);
  };
  const name = user.userPrincipalName;
  expect(await failures({ url: `/users/${name}/memberOf` })).toContainEqual(missing(name));
  const group = newGroup({ 'members@odata.bind': [urlOf(user.id)] });
  const missed = await failures({ method: 'POST', url: '/groups', body: group });
  expect(missed).toContainEqual(missing(user.id));
  expect(await tenant.graph.list('/groups')).toHaveLength(8 - missed.length);
  const instantiate = { method: 'POST', url: '/servicePrincipals', body: { appId } };
  expect(await failures(instantiate)).toContainEqual(noSuchApplication(appId));
  expect(await failures({ url: GRAPH_PRINCIPAL })).toEqual([]);
  expect(await failures({ url: '/users' })).toEqual([]);

  await simulate(tenant, { readLag: '1ms', seed: 7 });
  const later = await batchOf(tenant.graph, 8, { url: `/users/${user.id}` });
  expect(later.map(({ status }) => status)).toEqual(Array(8).fill(200));
});

test('strict refuses what Entra refuses, and only while it is on', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const writer = (await tenant.createClient(['Directory.ReadWrite.All'])).graph;
  const [user, group] = await Promise.all([tenant.createUser(), tenant.createGroup()]);
  const { id } = await graph.post('/applications', { displayName: 'Keyed' });
  const key = { type: 'AsymmetricX509Cert', usage: 'Verify', key: await newCertificate() };
  const { roleTemplateId } = await graph.get(rolePath('Global Administrator'));
  const disabled = '/users?$filter=accountEnabled ne true&$count=true';
  const distribution = newGroup({ mailEnabled: true, securityEnabled: false });
  const cases: [Api, string, string, unknown, unknown[]][] = [
    [graph, 'GET', disabled, undefined, unsupported('ConsistencyLevel')],
    [graph, 'GET', '/users?$search="displayName:a"', undefined, unsupported('ConsistencyLevel')],
    [graph, 'GET', `/groups/${group.id}/members/$count`, undefined, invalid('$count')],
    [
      graph,
      'GET',
      `/users/${user.id}/memberOf?$filter=displayName eq 'a'`,
      undefined,
      unsupported('displayName'),
    ],
    [graph, 'POST', '/groups', distribution, invalid('distribution list')],
    [
      graph,
      'PATCH',
      `/users/${user.id}`,
      { businessPhones: ['1', '2'] },
      invalid('businessPhones'),
    ],
    [graph, 'POST', '/directoryRoles', { roleTemplateId }, invalid('conflicting object')],
    [
      graph,
      'POST',
      `/applications/${id}/addKey`,
      { keyCredential: key, proof: 'x' },
      [401, 'Authentication_MissingOrMalformed', expect.any(String)],
    ],
    [
      graph,
      'POST',
      `${rolePath('Global Administrator')}/members/$ref`,
      ref((await tenant.createGroup()).id),
      invalid('IsAssignableToRole'),
    ],
    [writer, 'PATCH', `/users/${user.id}`, { passwordProfile: { password: PASSWORD } }, DENIED],
    [writer, 'DELETE', `/groups/${group.id}`, undefined, DENIED],
  ];
  await simulate(tenant, { strict: true });
  const length = await logLength(tenant);
  for (const [api, method, path, body, refusal] of cases) {
    expect(await outcome(api, method, path, body), path).toEqual(refusal);
  }
  expect(await logLength(tenant)).toBe(length);

  const headers = { ConsistencyLevel: 'eventual' };
  expect((await graph.with(headers).get(disabled))['@odata.count']).toBe(0);
  expect(await graph.get('/users?$count=true')).not.toHaveProperty(['@odata.count']);
  expect(await batchOf(graph, 1, { url: disabled, headers })).toMatchObject([{ status: 200 }]);
  expect(await batchOf(graph.with(headers), 1, { url: disabled })).toMatchObject([{ status: 400 }]);
  expect(await outcome(writer, 'POST', '/users', tenant.newUser())).toEqual([201]);
  expect(await outcome(asOperator(tenant), 'GET', disabled)).toEqual([200]);

  await simulate(tenant, null);
  for (const [api, method, path, body] of cases) {
    expect((await api.send(method, path, body)).status, path).toBeLessThan(300);
  }
});

test('apply and the command line set it, and bad settings are refused by name', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const file = scratchFile(
    'directory.yaml',
    `tenants: [{ domain: ${tenant.domain}, simulate: { strict: true, seed: 7 } }]`,
  );
  expect(await shell.text('apply', file)).toContain('simulate');
  const length = await logLength(tenant);
  await shell.text('apply', file);
  expect(await logLength(tenant)).toBe(length);
  expect(await shell.text('tenant show')).toContain('strict,seed=7');
  expect(await shell.as(tenant.client).json('user list --search admin')).toHaveLength(1);

  const set = await shell.json('tenant set --simulate readLag=5s,throttle=0.1');
  expect(set.simulate).toEqual({ readLag: '5s', throttle: 0.1 });
  expect(await shell.refused(2, 'tenant set --simulate throttle=10')).toContain('from 0 to 1');
  expect((await shell.json('tenant set --simulate off')).simulate).toBeNull();
  for (const [bad, words] of [
    [{ readLag: 'soon' }, 'simulate.readLag'],
    [{ throttle: 0.6, errors: 0.6 }, 'together'],
    [{ slow: true }, 'simulate.slow'],
  ] as const) {
    expect(await outcome(tenant.ops, 'PATCH', '', { simulate: bad })).toEqual(invalid(words));
  }
});

test("strict refuses Tenantry's additions, and what needs a role or permission of its own", async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const [user, principal] = await Promise.all([tenant.createUser(), tenant.createPrincipal()]);
  const unified = newGroup({ groupTypes: ['Unified'], mailEnabled: true });
  await graph.post('/groups', unified);
  const [ofUser, ofPrincipal] = [`/users/${user.id}`, `/servicePrincipals/${principal.id}`];
  const reset = { passwordProfile: { password: PASSWORD } };
  const leave = { employeeLeaveDateTime: '2030-01-01T00:00:00Z' };
  const cases: [Api, string, string, unknown, unknown[]][] = [
    [graph, 'POST', '/servicePrincipals', { displayName: 'Alone' }, invalid('valid application')],
    [graph, 'PATCH', ofPrincipal, { tokenPolicy: { tokenType: 'saml11' } }, invalid('tokenPolicy')],
    [graph, 'PATCH', ofPrincipal, { keyCredentials: [{ type: 'Symmetric' }] }, invalid('key')],
    [graph, 'POST', '/groups', unified, invalid('mailNickname')],
    [graph, 'GET', '/domains?$filter=isDefault eq true', undefined, unsupported('Filtered')],
    [graph, 'PATCH', ofUser, reset, DENIED],
    [graph, 'PATCH', ofUser, leave, DENIED],
  ];
  await simulate(tenant, { strict: true });
  for (const [api, method, path, body, refusal] of cases) {
    expect(await outcome(api, method, path, body), path).toEqual(refusal);
  }
  await simulate(tenant, null);
  for (const [api, method, path, body] of cases) {
    expect((await api.send(method, path, body)).status, path).toBeLessThan(300);
  }

  const { id: resourceId } = await graph.get(GRAPH_PRINCIPAL);
  const { id: principalId } = await graph.get(
    `/servicePrincipals(appId='${tenant.client.clientId}')`,
  );
  const appRoleId = OTHER_ROLE_IDS['User-LifeCycleInfo.ReadWrite.All'];
  await graph.post(`/servicePrincipals/${principalId}/appRoleAssignments`, {
    principalId,
    resourceId,
    appRoleId,
  });
  await tenant.applied.post(`${rolePath('User Administrator')}/members/$ref`, ref(principalId));
  await simulate(tenant, { strict: true });
  const { body } = await tenant.requestToken(tenant.client);
  const entitled = graph.with({ authorization: `Bearer ${body.access_token}` });
  const later = { ...reset, employeeLeaveDateTime: '2031-01-01T00:00:00Z' };
  expect(await outcome(entitled, 'PATCH', ofUser, later)).toEqual([204]);
});

test('under strict a role must be activated, and role management has its own rules', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const [user, group] = await Promise.all([tenant.createUser(), tenant.createGroup()]);
  const [readers, writers] = [rolePath('Directory Readers'), rolePath('Directory Writers')];
  const templateOf = (path: string) => path.split("'")[1]!;
  const names = async (query = '') =>
    (await graph.list(`/directoryRoles${query}`)).map(({ displayName }) => displayName).sort();
  await simulate(tenant, { strict: true });
  expect(await names()).toEqual(['Global Administrator']);
  expect(await names("?$filter=displayName eq 'Directory Readers'")).toEqual([]);
  const join = () => outcome(graph, 'POST', `${readers}/members/$ref`, ref(user.id));
  const activate = () =>
    outcome(graph, 'POST', '/directoryRoles', { roleTemplateId: templateOf(readers) });
  expect([await join(), await activate(), await activate(), await join()]).toEqual([
    missing(templateOf(readers)),
    [201],
    invalid('conflicting object'),
    [204],
  ]);

  const path = '/roleManagement/directory/roleAssignments';
  const to = (principalId: string) => ({
    principalId,
    roleDefinitionId: templateOf(writers),
    directoryScopeId: '/',
  });
  expect(await outcome(graph, 'POST', path, to(group.id))).toEqual(invalid('IsAssignableToRole'));
  const { id } = await graph.post(path, to(user.id));
  expect(await graph.list(`${path}?$filter=principalId in ('${user.id}')`)).toHaveLength(2);
  await graph.delete(`${path}/${id}`);
  expect(await names()).toEqual(['Directory Readers', 'Directory Writers', 'Global Administrator']);
  for (const query of [
    `${path}?$filter=principalId ne '${user.id}'`,
    '/roleManagement/directory/roleDefinitions?$filter=isEnabled eq true',
  ]) {
    expect(await outcome(graph, 'GET', query)).toEqual(unsupported('filter clause'));
  }
});
