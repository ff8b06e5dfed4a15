import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { SmallHeapDeployment, useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import type { Api } from '../../support/http.js';
import type { TestTenant } from '../../support/tenant.js';
import { listed } from '../graph/answers.js';
import { logLength, mirror, ref, urlOf } from '../graph/scene.js';
import { createGroups, inBulk, received, sendRaw, times } from './exhaustion.js';

const MAX_REQUESTS = 128;

const deployment = useDeployment(
  ['--write-rate', '0', '--max-requests', String(MAX_REQUESTS)],
  SmallHeapDeployment,
);
let tenant: TestTenant, graph: Api;
beforeEach(async () => {
  tenant = await deployment.createTenant();
  graph = tenant.graph;
});
afterEach(() => expect(deployment.running).toBe(true));

const item = (id: string) => `/directory/deletedItems/${id}`;
const count = async (path: string) => Number((await graph.send('GET', `${path}/$count`)).text);

async function expectConsistent() {
  const verdicts = await Promise.all(times(3, () => tenant.ops.post('/sync/verify')));
  expect(verdicts).toMatchObject(times(3, () => ({ consistent: true })));
}

/** Begins writes that wait for a paused SYNC, and returns their connections once all are stored. */
async function beginWaits(waiter: TestTenant, number: number) {
  await waiter.ops.post('/sync/pause');
  const patient = waiter.graph.with({ prefer: 'wait=3600', connection: 'close' });
  const body = JSON.stringify({ displayName: 'Waiting' });
  const stored = (await logLength(waiter)) + number;
  const sockets = await Promise.all(
    times(number, () => sendRaw(patient, 'POST /applications', { body })),
  );
  onTestFinished(() => sockets.forEach((socket) => socket.destroy()));
  await eventually(async () => expect(await logLength(waiter)).toBe(stored), 120_000);
  return sockets;
}

test('waits leave some places free, and the tenant with the most gives some up', async () => {
  const answers: string[] = [];
  const most = await beginWaits(tenant, Math.floor(MAX_REQUESTS * 0.9));
  for (const socket of most) void received(socket).then((answer) => answers.push(answer));
  const other = await deployment.createTenant();
  const [own] = await beginWaits(other, 10);
  await eventually(() => expect(answers).toHaveLength(10));
  for (const answer of answers) expect(answer).toMatch(/^HTTP\/1.1 201 .*tenantry-sync: pending/is);
  await other.ops.post('/sync/resume');
  expect(await received(own!)).toMatch(/tenantry-sync: applied/i);
  // The next test needs the places that the other waits hold.
  await tenant.ops.post('/sync/resume');
  await eventually(() => expect(answers).toHaveLength(most.length));
});

test('a client that leaves gives its place back', async () => {
  const fill = () =>
    Promise.all(
      times(MAX_REQUESTS - 8, () => sendRaw(graph, 'POST /groups', { body: '{', length: 9 })),
    );
  for (const socket of await beginWaits(tenant, MAX_REQUESTS / 2)) socket.destroy();
  // With the waits still in progress, these would leave no place for the read.
  await eventually(async () => {
    const others = await fill();
    await graph.get('/users').finally(() => others.forEach((socket) => socket.destroy()));
  });
  await eventually(() => graph.get('/users'));
});

test('following nested groups has a budget, which a batch shares and a refusal names', async () => {
  const send = async (changes: object[]) =>
    (await graph.post('/tenantry/dirsync', { changes })).value;
  const all = { onPremisesImmutableId: 'all' };
  const properties = { displayName: 'All', mailNickname: 'all' };
  const [{ id }] = await send([{ action: 'upsert', type: 'group', ...all, properties }]);
  for (const half of 'ab') {
    const people = times(500, (at) => ({ anchor: half + at }));
    await mirror(tenant, 'contact', people);
    await send(people.map(({ anchor }) => ({ action: 'addMember', ...all, member: anchor })));
  }
  const [outer] = await createGroups(graph, 25, { 'members@odata.bind': [urlOf(id)] });
  expect(await count(`/groups/${outer}/transitiveMembers`)).toBe(1001);

  const url = '/groups?$expand=transitiveMembers($select=id)';
  const requests = times(20, (at) => ({ id: at, method: 'GET', url }));
  const { responses } = await graph.post('/$batch', { requests });
  expect(responses[0].body.value).toHaveLength(26);
  const message = expect.stringMatching('following nested groups: the limit is 500,000 links');
  expect(responses.at(-1)).toMatchObject({ status: 400, body: { error: { message } } });
});

test('a principal is deleted and restored by one event, however many assignments it has', async () => {
  const appRoles = times(30, (at) => ({
    ...{ id: crypto.randomUUID(), displayName: 'Role', value: `role${at}` },
    ...{ isEnabled: true, allowedMemberTypes: ['User'] },
  }));
  const { id: resourceId } = await tenant.createPrincipal({ appRoles });
  const groupIds = await createGroups(graph, 20);
  const url = `servicePrincipals/${resourceId}/appRoleAssignedTo`;
  const assign = (principalId: string) =>
    appRoles.map(({ id }) => ({ url, body: { resourceId, principalId, appRoleId: id } }));
  await inBulk(graph, groupIds.flatMap(assign));
  const held = `/groups/${groupIds[0]}/appRoleAssignments`;
  const before = await logLength(tenant);

  await graph.delete(`/servicePrincipals/${resourceId}`);
  expect([await count(held), await logLength(tenant)]).toEqual([0, before + 1]);
  await graph.post(`${item(resourceId)}/restore`);
  expect([await count(`/${url}`), await logLength(tenant)]).toEqual([600, before + 2]);

  await graph.delete(`/servicePrincipals/${resourceId}`);
  await tenant.applied.delete(item(resourceId));
  const { value: events } = await graph.get(`/tenantry/events?after=${before + 3}&$top=1000`);
  expect(events.map(({ type }: any) => type)).toEqual([
    'PurgeBegun',
    ...times(600, () => 'AppRoleUnassigned'),
    'ServicePrincipalPurged',
  ]);
  expect(await count(held)).toBe(0);
  await expectConsistent();
});

test('a manager of very many is deleted in one short commit, and loses none of them', async () => {
  const reports = [];
  while (reports.length < 1050)
    reports.push(
      ...(await mirror(
        tenant,
        'user',
        times(350, () => ({})),
      )),
    );
  const [manager, heir] = [await tenant.createUser(), await tenant.createUser()];
  const setManager = (id: string) => ({
    method: 'PUT',
    url: `users/${id}/manager/$ref`,
    body: ref(manager.id),
  });
  await inBulk(graph, reports.map(setManager));
  const before = await logLength(tenant);
  await graph.delete(`/users/${manager.id}`);
  expect(await logLength(tenant)).toBe(before + 1001);

  // The last in order of id is among those whose link has stayed.
  const moved = reports.toSorted().at(-1)!;
  expect((await graph.send('GET', `/users/${moved}/manager`)).status).toBe(404);
  await graph.put(`/users/${moved}/manager/$ref`, ref(heir.id));
  await graph.post(`${item(manager.id)}/restore`);
  expect(await count(`/users/${manager.id}/directReports`)).toBe(1049);
  expect(await listed(graph, `/users/${heir.id}/directReports`)).toEqual([moved]);

  await graph.delete(`/users/${manager.id}`);
  await tenant.applied.delete(item(manager.id));
  const stores = await deployment.openStores();
  onTestFinished(() => stores.close());
  expect(await stores.directory!.links(tenant.id, { relation: 'manager', to: manager.id })).toEqual(
    [],
  );
  await expectConsistent();
});
