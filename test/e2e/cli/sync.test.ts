import { expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Shell } from './shell.js';

const deployment = useDeployment();

it('shows what a pause holds and why, and waits until it is applied', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  expect(await shell.text('sync pause')).toContain('paused');
  await tenant.graph.post('/servicePrincipals', { displayName: 'Wiki' });
  await eventually(async () =>
    expect((await tenant.ops.get('/sync')).waiting[0].receivedAt).toBeTruthy(),
  );
  for (const viewer of [shell.as(tenant.client), Shell.of(deployment)]) {
    expect(await viewer.text('sync status --check')).toMatch(
      /ServicePrincipalCreated +Wiki +held\s+SYNC is paused/,
    );
  }
  expect(await shell.refused(1, 'sync wait --timeout 0')).toContain('tenantry sync resume');

  const waiter = Shell.of(deployment).start('sync wait');
  await eventually(() => expect(waiter.stderr).toContain('paused'), 90_000);
  await shell.text('sync resume');
  expect(await waiter.exited).toBe(0);
  expect(await shell.json('sync retry')).toMatchObject({ state: 'current', pending: 0 });
});

it('fails on a damaged projection, and passes after a rebuild that keeps due times', async () => {
  const tenant = await deployment.createTenant();
  const [shell, user] = [Shell.in(tenant), await tenant.createUser()];
  const stores = await deployment.openStores();
  const { generation } = (await stores.sync.checkpoint(tenant.id))!;
  await stores.sync.writeRows(tenant.id, generation, [
    { kind: 'delete', owner: user.id, slot: 'object' },
  ]);
  await stores.close();
  await tenant.setDelay('1h');
  await tenant.graph.post('/servicePrincipals', { displayName: 'Later' });

  const { code, stdout } = await shell.run('sync verify');
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(`projection +${user.id} +object +missing`),
  ]);
  expect(await shell.json('sync rebuild')).toMatchObject({ rebuilding: false, pending: 1 });
  expect(await shell.json('sync flush')).toMatchObject({ pending: 0 });
  expect(await shell.text('sync verify --all')).toContain(`${tenant.domain}: consistent`);
});

it("shows a parked tenant's error as text, and retries it", async () => {
  const tenant = await deployment.createTenant();
  const [shell, stores] = [Shell.in(tenant), await deployment.openStores()];
  await eventually(async () => {
    const held = (await stores.sync.checkpoint(tenant.id))!;
    const [since, error] = [Date.now(), 'bad \x1b[31mevent'];
    const parked = {
      since,
      error,
      position: held.received,
      attempts: 1,
      retryAt: since + 3_600_000,
    };
    const checkpoint = { ...held, parked, version: held.version + 1 };
    expect(await stores.sync.commit({ checkpoint })).toBe(true);
  });
  await stores.close();
  const { code, stdout } = await shell.run('sync status --check');
  expect([code, stdout]).toEqual([1, expect.stringContaining('bad \\u001b[31mevent')]);
  expect(await shell.json('sync retry')).toMatchObject({ state: 'current', parked: null });
});

it('shows lag growing with every worker dead, and watches on through the restart', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const watcher = Shell.of(deployment).start('sync status --watch --interval 250ms --json');
  const seen = () =>
    watcher.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  await watcher.printed(/"state":"current"/);
  await deployment.stop('SIGKILL');
  await watcher.printed(/"error"/);
  await deployment.start({ roles: ['directory'] });

  const created = await shell.run('group create Stranded');
  expect([created.code, created.stderr]).toEqual([
    0,
    expect.stringContaining('sign-in does not know'),
  ]);
  await watcher.printed(/"state":"lagging".*\n/);
  const first = seen().find(({ state }) => state === 'lagging');
  expect(first).toMatchObject({ pending: 1, overdue: 1 });
  await eventually(() =>
    expect(seen().at(-1).oldestPendingSeconds).toBeGreaterThan(first.oldestPendingSeconds + 1),
  );

  const status = await shell.run('sync status --check');
  expect([status.code, status.stdout]).toEqual([
    1,
    expect.stringMatching(
      /lagging[^]*1 overdue[^]*GroupCreated +Stranded +\S.* ago\s+SYNC is behind/,
    ),
  ]);
  expect(await shell.refused(1, 'sync flush --timeout 1s')).toContain('SYNC is behind');
});
