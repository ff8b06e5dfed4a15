import { describe, expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

const deployment = useDeployment(['--sync-delay', '1h']);
const REPLY = 'https://app.test/reply';
const HOUR = 3_600_000;

const create = (tenant: TestTenant, prefer?: string) =>
  tenant.graph
    .with(prefer ? { prefer } : {})
    .send('POST', '/servicePrincipals', { displayName: 'Waiting App', replyUrls: [REPLY] });

const provisioning = (tenant: TestTenant, id: string) =>
  tenant.graph.get(`/servicePrincipals/${id}/provisioning`);
const untilLive = (tenant: TestTenant, id: string) =>
  eventually(async () => expect((await provisioning(tenant, id)).state).toBe('live'));

async function gauge(name: string, url = deployment.urls.directory) {
  const { text } = await deployment.ops.send('GET', `${url}/metrics`);
  return Number(new RegExp(`^${name} (.*)$`, 'm').exec(text)?.[1]);
}

describe('a waiting principal', () => {
  it('shows in the status with its due time, on schedule and not overdue, until a flush', async () => {
    const tenant = await deployment.createTenant();
    expect(await tenant.ops.get('/sync')).toMatchObject({
      state: 'current',
      pending: 0,
      waiting: [],
    });
    const { body, headers } = await create(tenant, 'wait=0.2');
    expect(headers.get('tenantry-sync')).toBe('pending');
    const position = Number(headers.get('tenantry-position'));
    const dueAt = new Date(Date.parse(body.createdDateTime) + HOUR).toISOString();

    const status = await eventually(async () => {
      const now = await tenant.ops.get('/sync');
      expect(now.received).toBe(position);
      return now;
    });
    expect(status).toMatchObject({
      state: 'provisioning',
      pending: 1,
      overdue: 0,
      head: position,
      applied: position - 1,
    });
    expect(status.waiting).toMatchObject([
      { type: 'ServicePrincipalCreated', objectId: body.id, dueAt },
    ]);
    expect(await provisioning(tenant, body.id)).toEqual({
      state: 'pending',
      dueAt,
      realm: `spn:${body.appId}@${tenant.id}`,
      metadataUrl: `${deployment.urls.sts}/FederationMetadata/2007-06/FederationMetadata.xml?realm=${tenant.id}`,
    });
    expect((await deployment.ops.get('/sync')).tenants).toContainEqual(
      expect.objectContaining({ tenantId: tenant.id, domain: tenant.domain, pending: 1 }),
    );
    expect(await gauge('tenantry_sync_pending_events')).toBeGreaterThanOrEqual(1);
    expect(await tenant.ops.post('/sync/verify')).toMatchObject({
      consistent: true,
      differences: [],
    });

    await tenant.ops.post('/sync/flush');
    await untilLive(tenant, body.id);
    expect(await tenant.ops.get('/sync')).toMatchObject({ state: 'current', applied: position });
    const next = await create(tenant, 'wait=0.2');
    expect(next.headers.get('tenantry-sync')).toBe('pending');
  });

  it('keeps no other object waiting', async () => {
    const tenant = await deployment.createTenant();
    await create(tenant);
    const answer = await tenant.applied.send('POST', '/users', tenant.newUser());
    expect(answer.headers.get('tenantry-sync')).toBe('applied');
    expect(await tenant.ops.get('/sync')).toMatchObject({ pending: 1 });
  });

  it("goes live after its tenant's own delay, which Prefer: wait sits out", async () => {
    const tenant = await deployment.createTenant();
    expect((await tenant.setDelay('700ms-900ms')).syncDelay).toBe('700ms-900ms');
    const { body, headers } = await create(tenant, 'respond-async, wait=30');
    expect(headers.get('tenantry-sync')).toBe('applied');
    const { state, dueAt } = await provisioning(tenant, body.id);
    expect(state).toBe('live');
    expect(Date.parse(dueAt) - Date.parse(body.createdDateTime)).toBeGreaterThanOrEqual(700);
    expect(Date.parse(dueAt) - Date.parse(body.createdDateTime)).toBeLessThanOrEqual(900);
    expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(dueAt));

    await tenant.setDelay(null);
    expect((await tenant.ops.get('/sync')).syncDelay).toBe('1h');
  });

  it('is not stored if the wait is unreadable', async () => {
    const tenant = await deployment.createTenant();
    const answer = await create(tenant, 'wait=soon');
    expect([answer.status, answer.body.error.message]).toEqual([
      400,
      expect.stringContaining('Prefer'),
    ]);
    expect((await tenant.ops.get('/sync')).pending).toBe(0);
  });
});

it('holds grants in a pause, while revocations go through with what they pull forward', async () => {
  const tenant = await deployment.createTenant();
  await tenant.setDelay('0');
  expect((await tenant.ops.post('/sync/pause')).state).toBe('paused');
  const [held, revoked] = [(await create(tenant)).body, (await create(tenant)).body];
  await tenant.applied.patch(`/servicePrincipals/${revoked.id}`, { replyUrls: [] });
  await untilLive(tenant, revoked.id);
  expect(await tenant.ops.get('/sync')).toMatchObject({
    state: 'paused',
    overdue: 0,
    waiting: [{ objectId: held.id, held: true }],
  });
  await tenant.ops.post('/sync/resume');
  await untilLive(tenant, held.id);
});

it('signs in all through a rebuild, and brings back nothing revoked', async () => {
  const tenant = await deployment.createTenant();
  await tenant.setDelay('0');
  const { realm } = await tenant.createPrincipal();
  const url = signInUrl(deployment, { wtrealm: realm, wreply: REPLY });
  const [kept, gone] = [new UserAgent(), new UserAgent()];
  const [stays, leaves] = [await tenant.createUser(), await tenant.createUser()];
  expect((await kept.signIn(url, stays)).wresult).toBeDefined();
  expect((await gone.signIn(url, leaves)).wresult).toBeDefined();
  await tenant.applied.patch(`/users/${leaves.id}`, { accountEnabled: false });

  for (let round = 0; round < 3; round++) {
    const rebuilding = tenant.ops.post('/sync/rebuild');
    for (let look = 0; look < 5; look++) {
      expect((await kept.open(url)).wresult).toBeDefined();
      expect((await gone.open(url)).wresult).toBeUndefined();
    }
    await rebuilding;
    await eventually(async () => expect((await tenant.ops.get('/sync')).rebuilding).toBe(false));
  }
  expect(deployment.logs).toMatch(new RegExp(`"tenant":"${tenant.id}".*projection rebuilt`));
  expect((await tenant.ops.post('/sync/verify')).consistent).toBe(true);
});

it('finds a damaged projection by verify, and mends it by a rebuild', async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser();
  const stores = await deployment.openStores();
  const { generation } = (await stores.sync.checkpoint(tenant.id))!;
  await stores.sync.writeRows(tenant.id, generation, [
    { kind: 'delete', owner: user.id, slot: 'object' },
    { kind: 'put', row: { owner: 'stray', slot: 's', key: 'k', value: null } },
  ]);
  await stores.close();

  const verdict = await tenant.ops.post('/sync/verify');
  expect(verdict.consistent).toBe(false);
  expect(verdict.differences).toEqual([
    { in: 'projection', objectId: 'stray', what: 's', problem: 'unexpected' },
    { in: 'projection', objectId: user.id, what: 'object', problem: 'missing' },
  ]);
  await tenant.ops.post('/sync/rebuild');
  await eventually(async () =>
    expect((await tenant.ops.post('/sync/verify')).consistent).toBe(true),
  );
});

it('verifies as consistent while writes go on', async () => {
  const tenant = await deployment.createTenant();
  await tenant.setDelay('0-50ms');
  let writing = true;
  const writer = async () => {
    while (writing) {
      const { id } = (await create(tenant)).body;
      await tenant.graph.delete(`/servicePrincipals/${id}`);
    }
  };
  const writers = [writer(), writer()];
  const verdicts = [];
  for (let round = 0; round < 15; round++) verdicts.push(await tenant.ops.post('/sync/verify'));
  writing = false;
  await Promise.all(writers);
  expect(verdicts.flatMap(({ differences }) => differences)).toEqual([]);
  expect(verdicts.at(-1).events).toBeGreaterThan(verdicts[0].events);
});

it('follows one correlation id from a request into its events and into SYNC', async () => {
  const tenant = await deployment.createTenant();
  const { body, headers } = await tenant.applied.send('POST', '/users', tenant.newUser());
  const correlationId = headers.get('request-id');
  const [stored] = (await tenant.ops.get(`/events?objectId=${body.id}`)).value;
  expect(stored.correlationid).toBe(correlationId);
  await eventually(() => {
    const lines = deployment.logs.split('\n').filter((line) => line.includes(correlationId!));
    expect(lines.map((line) => JSON.parse(line).msg).sort()).toEqual(['events applied', 'request']);
  });
});

it('shows lag growing with no worker, and catches up when one is back', async () => {
  const tenant = await deployment.createTenant();
  await deployment.stop('SIGKILL');
  await deployment.start({ roles: ['directory'] });
  const answer = await tenant.graph
    .with({ prefer: 'wait=0.1' })
    .send('POST', '/users', tenant.newUser());
  expect(answer.headers.get('tenantry-sync')).toBe('pending');
  const first = await tenant.ops.get('/sync');
  expect(first).toMatchObject({ pending: 1, received: first.head - 1 });

  await eventually(async () => expect((await tenant.ops.get('/sync')).state).toBe('lagging'));
  const later = await tenant.ops.get('/sync');
  expect(later.overdue).toBe(1);
  expect(later.oldestPendingSeconds).toBeGreaterThan(first.oldestPendingSeconds);
  expect((await deployment.ops.get('/sync')).state).toBe('lagging');
  expect(await gauge('tenantry_sync_overdue_events')).toBeGreaterThanOrEqual(1);
  expect(await gauge('tenantry_sync_staleness_seconds')).toBeGreaterThanOrEqual(5);

  await deployment.stop();
  await deployment.start();
  await eventually(async () => expect((await tenant.ops.get('/sync')).state).toBe('current'));
}, 180_000);
