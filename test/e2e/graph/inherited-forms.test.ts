// The request forms that Microsoft's SDKs offer on every collection of directory objects.
import { expect, test } from 'vitest';
import { GLOBAL_ADMINISTRATOR, ROLE_TEMPLATES } from '#domain';
import type { Api } from '../../support/http.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { DENIED, idsOf, invalid, malformed, missing, outcome, unsupported } from './answers.js';
import { GRAPH_PRINCIPAL, mirror, rolePath, urlOf } from './scene.js';

const deployment = useSharedDeployment();

/** Follows a delta query to the end of its round. */
async function round(api: Api, path: string) {
  const entries: any[] = [];
  for (let next = path; ;) {
    const page = await api.get(next);
    entries.push(...page.value);
    next = (page['@odata.nextLink'] ?? page['@odata.deltaLink']).replace(api.base, '');
    if (page['@odata.deltaLink']) return { entries, next };
  }
}

test('validateProperties finds a nickname that a Microsoft 365 group has', async () => {
  const tenant = await deployment.createTenant();
  const unified = { groupTypes: ['Unified'], mailEnabled: true, mailNickname: 'sales' };
  const [sales, other] = [await tenant.createGroup(unified), await tenant.createGroup()];
  const check = (path: string, body: object) =>
    outcome(tenant.graph, 'POST', `${path}/validateProperties`, body);
  const taken = { entityType: 'Group', mailNickname: 'Sales' };
  const { status, body } = await tenant.graph.send(
    'POST',
    '/directoryObjects/validateProperties',
    taken,
  );
  expect([status, body.error.details]).toMatchObject([
    422,
    [{ target: 'mailNickname', code: 'PropertyConflict' }],
  ]);
  expect(await check('/groups', { ...taken, mailNickname: other.mailNickname })).toEqual([204]);
  expect(await check(`/groups/${sales.id}`, { mailNickname: 'sales' })).toEqual([204]);
  expect((await check(`/groups/${other.id}`, { mailNickname: 'sales' }))[0]).toBe(422);
  expect(await check('/users', { ...taken, entityType: 'User' })).toEqual(invalid('entityType'));
  expect(await check('/groups', { entityType: 'Group' })).toEqual(invalid('displayName'));
});

test("any object is deleted, found and restored with its own type's permission", async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const ofGroups = (await tenant.createClient(['Group.ReadWrite.All'])).graph;
  const [id = ''] = await mirror(tenant, 'user', [{ city: 'Oslo' }]);
  const team = await tenant.createGroup({ 'members@odata.bind': [urlOf(id)] });
  const role = await graph.get(rolePath('Global Reader'));
  expect(await outcome(graph, 'DELETE', `/directoryObjects/${role.id}`)).toEqual(invalid('Only'));
  expect(await outcome(ofGroups, 'DELETE', `/directoryObjects/${id}`)).toEqual(DENIED);
  await graph.delete(`/directoryObjects/${id}`);

  const find = async (api: Api) =>
    (await api.post('/directory/deletedItems/getByIds?$select=id,city', { ids: [team.id, id] }))
      .value;
  const shown = { '@odata.type': '#microsoft.graph.user', id };
  expect([await find(graph), await find(ofGroups)]).toEqual([
    [{ ...shown, city: 'Oslo' }],
    [shown],
  ]);
  const groupsOf = async (path: string) => (await graph.post(`${path}/getMemberGroups`, {})).value;
  expect(await groupsOf(`/directory/deletedItems/${id}`)).toEqual([]);

  expect(await outcome(graph, 'POST', `/groups/${id}/restore`)).toEqual(missing(id));
  expect(await outcome(ofGroups, 'POST', `/directoryObjects/${id}/restore`)).toEqual(DENIED);
  expect(await graph.post(`/users/${id}/restore`, {})).toMatchObject(shown);
  expect(await groupsOf(`/users/${id}`)).toEqual([team.id]);
  for (const path of [`/directoryObjects/${id}`, `/groups/${team.id}/members/${id}/graph.user`]) {
    expect(idsOf((await graph.get(`${path}?$expand=memberOf`)).memberOf)).toEqual([team.id]);
  }
});

test('the organization, role templates and role assignments have the forms too', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const ids = [tenant.id, GLOBAL_ADMINISTRATOR];
  const find = async (path: string) => idsOf((await graph.post(`${path}/getByIds`, { ids })).value);
  expect([await find('/organization'), await find('/directoryRoleTemplates')]).toEqual(
    ids.map((id) => [id]),
  );
  const count = async (path: string) => Number((await graph.send('GET', `${path}/$count`)).text);
  const [assignments, definitions] = ['Assignments', 'Definitions'].map(
    (name) => `/roleManagement/directory/role${name}`,
  ) as [string, string];
  expect(
    await Promise.all(['/directoryRoleTemplates', definitions, assignments].map(count)),
  ).toEqual([ROLE_TEMPLATES.length, ROLE_TEMPLATES.length, 1]);

  const expand = '$expand=principal($select=id),roleDefinition($select=id),directoryScope';
  const page = await graph.get(`${assignments}?$count=true&${expand}`);
  expect(page).toMatchObject({ '@odata.count': 1, value: [{ directoryScope: { id: tenant.id } }] });
  const [{ id, principal, roleDefinition }] = page.value;
  expect([Object.keys(principal), roleDefinition]).toEqual([
    ['@odata.type', 'id'],
    { id: GLOBAL_ADMINISTRATOR },
  ]);
  expect(await graph.get(`${assignments}/${id}/principal`)).toMatchObject({
    userPrincipalName: tenant.admin.userPrincipalName,
  });
});

test('what Graph refuses is refused in its words', async () => {
  const tenant = await deployment.createTenant();
  const ask = (path: string, method = 'GET') => outcome(tenant.graph, method, path);
  const [contact] = await mirror(tenant, 'contact', [{}]);
  for (const path of ['/directoryObjects', '/directory/deletedItems']) {
    expect(await ask(`${path}?$top=5`)).toEqual(unsupported('Only specific instances'));
    expect(await ask(`${path}/$count`)).toEqual(unsupported('Only specific instances'));
  }
  expect(await tenant.graph.list('/directory/deletedItems/graph.device')).toEqual([]);
  expect(await ask('/organization/delta()')).toEqual(unsupported('Differential query'));
  expect(await ask(`/contacts/${contact}/manager`)).toEqual(missing('manager'));
  expect(await ask(`/contacts/${contact}/restore`, 'POST')).toEqual(missing(contact!));
  expect(await ask(`/contacts/${contact}?$expand=manager`)).toEqual([200]);
});

test('one delta query follows several types, each with its own selection', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const [ada = ''] = await mirror(tenant, 'user', [{ city: 'Oslo' }]);
  const { id: bo } = await tenant.createUser();
  const team = await tenant.createGroup({ 'members@odata.bind': [urlOf(ada)] });
  const delta = '/directoryObjects/delta';
  const types = "$filter=(isof('microsoft.graph.user') or isOf('Microsoft.Graph.Group'))";
  const first = await round(
    graph,
    `${delta}?${types}&$select=microsoft.graph.user/city,members&$top=2`,
  );
  const [user, group] = ['user', 'group'].map((type) => ({
    '@odata.type': `#microsoft.graph.${type}`,
  }));
  expect(first.entries).toHaveLength(4);
  expect(first.entries).toContainEqual({ ...user, id: ada, city: 'Oslo' });
  expect(first.entries).toContainEqual({
    ...group,
    id: team.id,
    'members@delta': [{ ...user, id: ada }],
  });

  await graph.patch(`/users/${bo}`, { city: 'Bergen' });
  await graph.delete(`/groups/${team.id}`);
  const second = await round(graph, first.next);
  expect(second.entries).toEqual([
    { ...user, id: bo, city: 'Bergen' },
    { ...group, id: team.id, '@removed': { reason: 'changed' } },
  ]);
  expect((await round(graph, second.next)).entries).toEqual([]);

  const ofGroups = (await tenant.createClient(['Group.Read.All'])).graph;
  const byId = `${delta}?$filter=id eq '${ada}'`;
  expect(idsOf((await round(graph, byId)).entries)).toEqual([ada]);
  expect((await round(ofGroups, byId)).entries).toEqual([]);
  expect(await outcome(ofGroups, 'GET', second.next)).toEqual(DENIED);
  const ask = (path: string) => outcome(graph, 'GET', path);
  expect(await ask(delta)).toEqual(unsupported('isof'));
  expect(await ask(`${delta}?$filter=isof('microsoft.graph.shoe')`)).toEqual(unsupported('shoe'));
  expect(await ask(`${delta}?${types}&$select=shoe`)).toEqual(malformed('shoe'));
  expect(await ask(second.next.replace('directoryObjects', 'users'))).toEqual(malformed('token'));
  const { next } = await round(graph, '/users/delta');
  expect(await ask(next.replace('users', 'directoryObjects'))).toEqual(malformed('token'));
});

test('delta follows a permission grant until it is removed or purged', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const [principalId] = await mirror(tenant, 'user', [{}]);
  const [client, resource] = [await tenant.createPrincipal(), await graph.get(GRAPH_PRINCIPAL)];
  const { next } = await round(graph, '/oauth2PermissionGrants/delta?$deltatoken=latest');
  const ends = { clientId: client.id, resourceId: resource.id, principalId };
  const { id } = await graph.post('/oauth2PermissionGrants', {
    ...ends,
    consentType: 'Principal',
    scope: 'openid',
  });
  await graph.patch(`/oauth2PermissionGrants/${id}`, { scope: 'openid email' });
  const changed = await round(graph, next);
  expect(changed.entries).toEqual([
    { id, ...ends, consentType: 'Principal', scope: 'openid email' },
  ]);
  await graph.delete(`/users/${principalId}`);
  expect((await round(graph, '/oauth2PermissionGrants/delta')).entries).toEqual(changed.entries);
  await graph.delete(`/directory/deletedItems/${principalId}`);
  expect((await round(graph, changed.next)).entries).toEqual([
    { id, '@removed': { reason: 'deleted' } },
  ]);
});
