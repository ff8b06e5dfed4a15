import { beforeAll, expect, test } from 'vitest';
import { auditFilterOf, type AuditSearch } from '#domain';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { Shell } from '../cli/shell.js';

const deployment = useSharedDeployment();
const PATH = '/auditLogs/directoryAudits';

let tenant: TestTenant;
let writer: Awaited<ReturnType<TestTenant['createClient']>>;
let user: any;
let group: any;

function search(wanted: AuditSearch, more = '') {
  return tenant.graph.list(`${PATH}?$filter=${encodeURIComponent(auditFilterOf(wanted)!)}${more}`);
}

const names = (entries: any[]) =>
  entries.map(({ activityDisplayName, result }) => `${activityDisplayName}: ${result}`);

/** Entries of the same millisecond have no order, so each step waits for the next one. */
async function step<Result>(work: Promise<Result>) {
  const result = await work;
  const doneAt = Date.now();
  await eventually(() => expect(Date.now()).toBeGreaterThan(doneAt));
  return result;
}

beforeAll(async () => {
  tenant = await deployment.createTenant();
  writer = await tenant.createClient(['User.ReadWrite.All']);
  group = await tenant.createGroup();
  user = await step(tenant.createUser({ displayName: "Sample O'Neil", jobTitle: 'Clerk' }));
  await step(writer.graph.patch(`/users/${user.id}`, { jobTitle: 'Chief clerk' }));
  await step(writer.graph.send('PATCH', `/users/${user.userPrincipalName}`, { colour: 'mauve' }));
  await step(writer.graph.send('DELETE', `/groups/${group.id}`));
  await step(tenant.addMember(`/groups/${group.id}`, user.id));
});

const OF_THE_USER = [
  'Add member to group: success',
  'Update user: failure',
  'Update user: success',
  'Add user: success',
];

test('an entry says who changed what, from which value to which', async () => {
  const [entry, ...others] = await search({ actor: writer.id, result: 'success' });
  expect(others).toEqual([]);
  expect(entry).toMatchObject({
    activityDisplayName: 'Update user',
    category: 'UserManagement',
    initiatedBy: { user: null, app: { appId: writer.clientId, servicePrincipalId: writer.id } },
    targetResources: [
      {
        id: user.id,
        type: 'User',
        userPrincipalName: user.userPrincipalName,
        modifiedProperties: [
          { displayName: 'JobTitle', oldValue: '["Clerk"]', newValue: '["Chief clerk"]' },
        ],
      },
    ],
  });
  expect(await tenant.graph.get(`${PATH}/${entry.id}`)).toMatchObject(entry);
});

test('a refused write is listed with its code, and none of its text', async () => {
  const refused = await search({ result: 'failure' });
  expect(refused).toMatchObject([
    {
      activityDisplayName: 'Delete group',
      resultReason: 'Authorization_RequestDenied',
      actor: writer.id,
      targetResources: [{ id: group.id }],
    },
    { activityDisplayName: 'Update user', targetResources: [{ id: user.id }] },
  ]);
  expect(JSON.stringify(refused)).not.toMatch(/colour|mauve/);
  expect(await tenant.graph.get(`${PATH}/${refused[0].id}`)).toMatchObject(refused[0]);
});

test('a write that SCIM refuses is listed in the same way, and a refused read is not', async () => {
  const own = await deployment.createTenant();
  const [held, reader] = [await own.createUser(), await own.createClient(['User.Read.All'])];
  const { id, url, token } = await own.graph.post('/tenantry/scimTokens', { displayName: 'HR' });
  const scim = new Api(url, { authorization: `Bearer ${token}` });
  const schemas = ['urn:ietf:params:scim:schemas:core:2.0:User'];
  await step(scim.send('POST', '/Users', { schemas, userName: held.userPrincipalName }));
  await step(scim.send('GET', '/Users/mauve'));
  await step(scim.send('DELETE', '/Groups/mauve'));
  await step(new Api(url, reader.graph.headers).send('DELETE', `/Users/${held.id}`));

  const refused = await own.graph.list(`${PATH}?$filter=result eq 'failure'`);
  expect(refused).toMatchObject([
    { activityDisplayName: 'Delete user', actor: reader.id, targetResources: [{ id: held.id }] },
    { activityDisplayName: 'Delete group', category: 'GroupManagement', targetResources: [] },
    {
      activityDisplayName: 'Add user',
      resultReason: 'uniqueness',
      initiatedBy: { app: { displayName: 'HR', servicePrincipalId: id } },
      additionalDetails: [{ value: 'POST scim/v2/Users' }, { value: '409' }],
    },
  ]);
  expect(JSON.stringify(refused)).not.toContain('mauve');
});

test('a target is found by id or name, in either order, at any page size', async () => {
  for (const target of [user.id, user.userPrincipalName.toUpperCase(), "Sample O'Neil"]) {
    expect(names(await search({ target }))).toEqual(OF_THE_USER);
    expect(names(await search({ target }, '&$top=1'))).toEqual(OF_THE_USER);
  }
  const oldestFirst = await search({ target: user.id }, '&$orderby=activityDateTime asc&$top=1');
  expect(names(oldestFirst)).toEqual(OF_THE_USER.toReversed());
  expect(await tenant.graph.list(`${PATH}?$top=3`)).toEqual(await tenant.graph.list(PATH));
});

test('both bounds of a period count', async () => {
  const [, until, since] = (await search({ target: user.id })).map((e) => e.activityDateTime);
  expect(names(await search({ since, until }))).toEqual(OF_THE_USER.slice(1, 3));
});

test('no secret is shown, and another tenant or a client without the permission sees nothing', async () => {
  const all = await tenant.graph.list(PATH);
  expect(JSON.stringify(all)).not.toMatch(/argon2|Fictional-pass/);
  expect(JSON.stringify(all)).not.toContain(writer.clientSecret);
  expect((await writer.graph.send('GET', PATH)).status).toBe(403);
  const other = await deployment.createTenant();
  for (const { id } of await search({ target: user.id })) {
    expect((await other.graph.send('GET', `${PATH}/${id}`)).status).toBe(404);
  }
  expect(await other.graph.list(`${PATH}?$filter=result eq 'failure'`)).toEqual([]);
});

test('only the latest refusals of one caller are kept', async () => {
  const { graph } = await deployment.createTenant();
  const ids = [];
  while (ids.length < 55) {
    ids.push((await graph.send('DELETE', `/users/${user.id}`)).headers.get('request-id'));
  }
  const kept = await graph.list(`${PATH}?$filter=result eq 'failure'`);
  expect(kept.map(({ correlationId }) => correlationId)).toEqual(ids.slice(5).reverse());
  expect(JSON.stringify(kept)).not.toContain(user.id);
});

test('the command line searches the log, and refuses a time that is none', async () => {
  const shell = Shell.in(tenant);
  const text = await shell.text('audit --since 1h --result success --target', user.displayName);
  expect(text).toContain('JobTitle: Clerk → Chief clerk');
  expect(text).not.toContain('BadRequest');
  expect(names(await shell.json('audit --limit 1 --actor', writer.id))).toEqual([
    'Delete group: failure',
  ]);
  expect(await shell.json('audit --until 2020-01-01')).toEqual([]);
  for (const time of ['yesterday', '2030-02-30', '2030-13-01', '2030-01-01T09:00']) {
    expect(await shell.refused(2, 'audit --since', time)).toContain('It must be a date');
  }
});
