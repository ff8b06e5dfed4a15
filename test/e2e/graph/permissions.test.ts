import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { PERMISSIONS, type Permission } from '#domain';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { Api } from '../../support/http.js';
import { newGroup, type TestTenant } from '../../support/tenant.js';
import { DENIED, listed, outcome } from './answers.js';
import { ref, rolePath, urlOf } from './scene.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
const holders = {} as Record<Permission, Api>;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  await Promise.all(
    PERMISSIONS.map(async (each) => (holders[each] = (await tenant.createClient([each])).graph)),
  );
});

const ID = randomUUID();
const READERS = ['Directory.Read.All', 'Directory.ReadWrite.All'];
const WRITER = 'Directory.ReadWrite.All';
const both = (name: string) => [`${name}.Read.All`, `${name}.ReadWrite.All`];
const ROLE_WRITER = 'RoleManagement.ReadWrite.Directory';
const OWNED_BY = 'Application.ReadWrite.OwnedBy';
const GROUP_READERS = [...both('Group'), ...both('GroupMember'), ...READERS];

// No such object exists and no body is sent, so whoever is let in changes nothing.
test.each([
  [
    ['GET /users', 'GET /users/delta', 'GET /directory/deletedItems/microsoft.graph.user'],
    [...both('User'), ...READERS],
  ],
  [
    [
      'POST /users',
      'PATCH /users/ID',
      'POST /users/ID/assignLicense',
      'PUT /users/ID/manager/$ref',
    ],
    ['User.ReadWrite.All', WRITER],
  ],
  [['DELETE /users/ID'], ['User.ReadWrite.All']],
  [['GET /groups', 'GET /groups/ID/members', 'GET /groups/delta'], GROUP_READERS],
  [
    ['POST /groups', 'DELETE /groups/ID', 'POST /groups/ID/owners/$ref'],
    ['Group.ReadWrite.All', WRITER],
  ],
  [
    ['POST /groups/ID/members/$ref', 'DELETE /groups/ID/members/ID/$ref'],
    ['Group.ReadWrite.All', 'GroupMember.ReadWrite.All', WRITER],
  ],
  [
    ['GET /directoryRoles', 'GET /directoryRoleTemplates'],
    ['RoleManagement.Read.Directory', ROLE_WRITER, ...READERS],
  ],
  [
    [
      'POST /directoryRoles/ID/members/$ref',
      'DELETE /directoryRoles/ID/members/ID/$ref',
      'POST /domains/ID/federationConfiguration',
      'PATCH /domains/ID/federationConfiguration/ID',
      'DELETE /domains/ID/federationConfiguration/ID',
    ],
    [ROLE_WRITER],
  ],
  [
    ['GET /contacts', 'GET /contacts/delta'],
    ['OrgContact.Read.All', ...READERS],
  ],
  [['GET /domains'], [...both('Domain'), ...READERS]],
  [
    ['POST /domains', 'POST /domains/ID/verify', 'DELETE /domains/ID'],
    ['Domain.ReadWrite.All', WRITER],
  ],
  [
    ['GET /organization', 'GET /subscribedSkus'],
    [...both('Organization'), ...READERS],
  ],
  [['PATCH /organization/ID'], ['Organization.ReadWrite.All', WRITER]],
  [
    ['PATCH /organization/ID/branding', 'PUT /organization/ID/branding/bannerLogo'],
    ['Organization.ReadWrite.All', 'OrganizationalBranding.ReadWrite.All'],
  ],
  [
    ['GET /applications', 'GET /servicePrincipals'],
    [...both('Application'), OWNED_BY, ...READERS],
  ],
  [
    ['POST /applications', 'POST /servicePrincipals'],
    ['Application.ReadWrite.All', OWNED_BY, WRITER],
  ],
  [
    ['POST /servicePrincipals/ID/addPassword', 'DELETE /applications/ID'],
    ['Application.ReadWrite.All', WRITER],
  ],
  [
    ['POST /servicePrincipals/ID/appRoleAssignedTo', 'DELETE /users/ID/appRoleAssignments/ID'],
    ['AppRoleAssignment.ReadWrite.All', WRITER],
  ],
  [
    ['GET /oauth2PermissionGrants', 'GET /users/ID/oauth2PermissionGrants'],
    [...both('DelegatedPermissionGrant'), ...READERS],
  ],
  [
    ['POST /oauth2PermissionGrants', 'DELETE /oauth2PermissionGrants/ID'],
    ['DelegatedPermissionGrant.ReadWrite.All', WRITER],
  ],
  [['PATCH /policies/authorizationPolicy'], ['Policy.ReadWrite.Authorization']],
  [
    [
      'GET /identity/conditionalAccess/policies',
      'GET /identity/conditionalAccess/namedLocations/ID',
      'POST /identity/conditionalAccess/evaluate',
      'GET /policies/identitySecurityDefaultsEnforcementPolicy',
    ],
    ['Policy.Read.All', 'Policy.ReadWrite.ConditionalAccess', 'AuditLog.Read.All'],
  ],
  [
    [
      'POST /identity/conditionalAccess/policies',
      'DELETE /identity/conditionalAccess/namedLocations/ID',
      'PATCH /policies/identitySecurityDefaultsEnforcementPolicy',
    ],
    ['Policy.ReadWrite.ConditionalAccess'],
  ],
  [['POST /directoryObjects/getByIds', 'POST /directoryObjects/ID/checkMemberGroups'], READERS],
])('%j is open to exactly its permissions', async (requests, expected) => {
  for (const request of requests) {
    const [method, path] = request.replaceAll('ID', ID).split(' ') as [string, string];
    const answers = await Promise.all(PERMISSIONS.map((p) => outcome(holders[p], method, path)));
    const admitted = PERMISSIONS.filter((_, at) => answers[at]!.join() !== DENIED.join());
    expect(admitted.sort(), request).toEqual(expected.toSorted());
  }
});

test("a deleted item takes its own type's permission", async () => {
  const { id } = await tenant.createUser();
  await tenant.graph.delete(`/users/${id}`);
  const path = `/directory/deletedItems/${id}`;
  expect(await outcome(holders['Group.ReadWrite.All'], 'GET', path)).toEqual(DENIED);
  for (const other of ['Group.ReadWrite.All', WRITER] as const) {
    expect(await outcome(holders[other], 'POST', `${path}/restore`)).toEqual(DENIED);
    expect(await outcome(holders[other], 'DELETE', path)).toEqual(DENIED);
  }
  expect(await outcome(holders['User.ReadWrite.All'], 'DELETE', path)).toEqual([204]);
});

test('GroupMember.ReadWrite.All binds members, and changes nothing else', async () => {
  const [user, group] = [await tenant.createUser(), await tenant.createGroup()];
  const patch = (body: object) =>
    outcome(holders['GroupMember.ReadWrite.All'], 'PATCH', `/groups/${group.id}`, body);
  expect(await patch({ displayName: 'Mine' })).toEqual(DENIED);
  expect(await patch({ 'owners@odata.bind': [urlOf(user.id)] })).toEqual(DENIED);
  expect(await patch({ 'members@odata.bind': [urlOf(user.id)] })).toEqual([204]);
});

test('of linked objects that it may not read, a caller learns only type and id', async () => {
  const user = await tenant.createUser();
  const group = await tenant.createGroup({ 'members@odata.bind': [urlOf(user.id)] });
  const [api, path] = [holders['Group.Read.All'], `/groups/${group.id}`];
  const bare = [{ '@odata.type': '#microsoft.graph.user', id: user.id }];
  expect(await api.list(`${path}/members?$select=id,displayName`)).toEqual(bare);
  expect((await api.get(`${path}?$expand=members`)).members).toEqual(bare);
  const probe = `$filter=displayName eq '${user.displayName}'`;
  for (const list of ['members', 'transitiveMembers', 'members/$ref']) {
    expect(await listed(api, `${path}/${list}?${probe}`)).toEqual([]);
    expect(await tenant.graph.list(`${path}/${list}?${probe}`)).toHaveLength(1);
  }
  expect((await api.send('GET', `${path}/members/$count?${probe}`)).text).toBe('0');
  expect(await outcome(api, 'GET', `${path}/members/microsoft.graph.user?${probe}`)).toEqual(
    DENIED,
  );
});

test("a directory role gives a client the role's permissions", async () => {
  const client = await tenant.createClient();
  await tenant.applied.post(`${rolePath('Groups Administrator')}/members/$ref`, ref(client.id));
  const api = await tenant.graphAs(client);
  expect(await outcome(api, 'POST', '/groups', newGroup())).toEqual([201]);
  expect(await outcome(api, 'POST', '/users', tenant.newUser())).toEqual(DENIED);
});

test('each request of a batch is authorised on its own, as the caller of the batch', async () => {
  const { responses } = await holders['User.Read.All'].post('/$batch', {
    requests: [
      { id: '1', method: 'GET', url: '/users' },
      { id: '2', method: 'GET', url: '/groups' },
      { id: '3', method: 'GET', url: '/groups', headers: tenant.graph.headers },
      { id: '4', method: 'GET', url: '/users', headers: { 'Tenantry-Tenant': ID } },
    ],
  });
  expect(responses.map(({ status }: any) => status)).toEqual([200, 403, 400, 400]);
});

test("an error has Graph's shape, with both ids also as headers", async () => {
  const clientId = randomUUID();
  const anonymous = new Api(tenant.graph.base, { 'client-request-id': clientId });
  const { status, headers, body } = await anonymous.send('GET', '/users');
  expect([status, headers.get('client-request-id')]).toEqual([401, clientId]);
  expect(body).toEqual({
    error: {
      code: 'InvalidAuthenticationToken',
      message: 'Access token is empty.',
      innerError: {
        date: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/),
        'request-id': headers.get('request-id'),
        'client-request-id': clientId,
      },
    },
  });
});
