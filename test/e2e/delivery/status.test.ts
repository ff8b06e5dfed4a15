import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import type { Attempt } from '#storage';
import { Deployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { createJob } from '../../support/provisioning-job.js';
import { ScimTarget } from '../../support/scim-target.js';
import type { TestTenant } from '../../support/tenant.js';
import { WebhookReceiver } from '../../support/webhook-receiver.js';
import { Shell } from '../cli/shell.js';

const deployment = new Deployment(['--allow-outbound', '127.0.0.1']);
let tenant: TestTenant;

beforeAll(async () => {
  await deployment.start({ roles: ['directory', 'sync', 'sts', 'login'] });
  tenant = await deployment.createTenant();
});
afterAll(() => deployment.dispose());

test('the provisioning log pages and filters, and forgets a purged person with no worker running', async () => {
  const [ada, bo] = [await tenant.createUser(), await tenant.createUser()];
  const application = await tenant.createPrincipal();
  const stores = await deployment.openStores();
  onTestFinished(() => stores.close());
  const feed = { tenantId: tenant.id, feedId: randomUUID() };
  const at = Date.now();
  const attempt = (number: number, objectId: string, more: Partial<Attempt> = {}): Attempt => ({
    ...{ ...feed, id: randomUUID(), number, kind: 'provisioning', objectId, objectType: 'user' },
    ...{ action: 'create', status: 'success', at: at + number, expiresAt: at + 3_600_000 },
    ...{ durationMs: 5, servicePrincipalId: application.id, targetId: `t${number}` },
    personal: { displayName: `Shown as ${objectId}` },
    ...more,
  });
  const attempts = [
    attempt(1, ada.id),
    attempt(2, bo.id, { status: 'failure', error: 'It answered 409.' }),
    attempt(3, ada.id, { action: 'update' }),
    attempt(4, ada.id, { kind: 'subscription' }),
  ];
  const state = { ...feed, version: 1, holder: '', epoch: '', position: 0, pending: 0, scans: [] };
  await stores.delivery.commit({ ...state, attempts: 4 }, { attempts });
  const list = (query: string) => tenant.graph.get(`/auditLogs/provisioning?${query}`);
  const targets = ({ value }: any) => value.map((entry: any) => entry.targetIdentity.id);

  const first = await list('$top=2');
  expect(targets(first)).toEqual(['t3', 't2']);
  expect(targets(await tenant.graph.get(first['@odata.nextLink']))).toEqual(['t1']);
  expect(targets(await list(`$filter=sourceIdentity/id eq '${ada.id}'`))).toEqual(['t3', 't1']);
  const second = new Date(at + 2).toISOString();
  expect(targets(await list(`$filter=activityDateTime le ${second}`))).toEqual(['t2', 't1']);
  expect((await list("$filter=provisioningStatusInfo/status eq 'failure'")).value).toMatchObject([
    {
      jobId: feed.feedId,
      provisioningStatusInfo: { errorInformation: { reason: 'It answered 409.' } },
      servicePrincipal: { id: application.id, displayName: application.displayName },
      sourceIdentity: { id: bo.id, identityType: 'User', displayName: `Shown as ${bo.id}` },
    },
  ]);
  const path = `/auditLogs/provisioning/${attempts[0]!.id}`;
  expect((await (await deployment.createTenant()).graph.send('GET', path)).status).toBe(404);

  await tenant.graph.delete(`/users/${ada.id}`);
  await tenant.graph.delete(`/directory/deletedItems/${ada.id}`);
  expect((await tenant.graph.get(path)).sourceIdentity.displayName).toBeNull();
  await eventually(async () => {
    const bytes = await deployment.storedBytes();
    const isStored = ({ id }: { id: string }) => bytes.includes(`Shown as ${id}`);
    expect([isStored(ada), isStored(bo)]).toEqual([false, true]);
  });
});

test('lag grows while nothing delivers, and ends once the role runs and the receiver answers', async () => {
  const target = await ScimTarget.start();
  onTestFinished(() => target.close());
  target.fault = () => ({ status: 503 });
  const problems = async () => (await deployment.ops.get('/sync')).problems.map((p: any) => p.kind);
  const feed = async () => (await tenant.ops.get('/delivery')).value[0];
  const shell = Shell.in(tenant);
  expect(await tenant.ops.get('/delivery')).toMatchObject({ delivering: false, value: [] });
  expect(await problems()).toEqual([]);

  const user = await tenant.createUser();
  const { id, ...job } = await createJob(tenant, target.secrets());
  await job.assign(user);
  expect((await shell.run('provisioning start Timesheets')).stderr).toContain('nothing delivers');
  expect(await shell.refused(1, 'provisioning send Timesheets', user.id)).toContain(
    'Nothing was sent, because no process runs the delivery role.',
  );
  const before = await feed();
  expect(before).toMatchObject({ id, kind: 'provisioning', lastError: null });
  expect(before.pending).toBeGreaterThan(0);
  await eventually(async () => {
    expect((await feed()).oldestPendingSeconds).toBeGreaterThan(before.oldestPendingSeconds);
    expect(await problems()).toEqual(['delivery']);
  });
  expect(await shell.refused(1, 'delivery status --check')).toContain('nothing delivers');

  const [other, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const subscribe = (by: Shell, path: string) =>
    by.run('subscription create users', receiver.url(path));
  expect((await subscribe(Shell.in(other), '/one')).stderr).toContain('nothing delivers');
  // This client may subscribe, but may not ask whether anything delivers.
  const client = await other.createClient(['User.Read.All']);
  expect(await subscribe(Shell.in(other).as(client), '/two')).toMatchObject({
    code: 0,
    stderr: '',
  });

  await deployment.stop();
  await deployment.start();
  await eventually(async () =>
    expect(await feed()).toMatchObject({ state: 'retrying', pending: 1 }),
  );
  expect(await shell.text('delivery status')).toMatch(
    /provisioning +Timesheets +retrying +1 .*503/,
  );
  const { text } = await deployment.ops.send('GET', `${deployment.urls.directory}/metrics`);
  expect(text).toContain('tenantry_delivery_pending{kind="provisioning"} 1');
  const stranger = Shell.in(await deployment.createTenant());
  expect(await stranger.refused(1, 'delivery resume Timesheets')).toContain('No job or');
  expect(await shell.json('delivery resume timesheets')).toMatchObject({ id });

  target.fault = () => undefined;
  expect(await shell.json('delivery resume timesheets')).toMatchObject({ id });
  await eventually(async () =>
    expect(await tenant.graph.get('/tenantry/delivery')).toMatchObject({
      delivering: true,
      value: [{ id, state: 'current', pending: 0, lastError: null }],
    }),
  );
  expect(target.user(user.userPrincipalName).active).toBe(true);
});
