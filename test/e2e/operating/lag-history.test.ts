import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { newGroup } from '../../support/tenant.js';

const deployment = useDeployment();

/** Frees this minute's turn, so that the next start takes a sample at once. */
async function freeTurn() {
  const stores = await deployment.openStores();
  await stores.expiring.delete(`lag:turn:${Math.floor(Date.now() / 60_000)}`);
  await stores.close();
}

test("lag is recorded while SYNC is down, survives a restart, and is each tenant's own", async () => {
  const [behind, idle] = await Promise.all([deployment.createTenant(), deployment.createTenant()]);
  const [first] = await eventually(async () => {
    const { value } = await deployment.ops.get('/sync/history');
    expect(value).not.toEqual([]);
    return value;
  });
  await behind.ops.post('/sync/pause');
  await behind.setDelay('1h');
  await behind.graph.post('/servicePrincipals', { displayName: 'Waiting' });
  await idle.applied.post('/groups', newGroup());

  await deployment.stop('SIGKILL');
  const killedAt = new Date().toISOString();
  await freeTurn();
  await deployment.start({ roles: ['directory'] });

  const sample = await eventually(async () => {
    const latest = (await behind.graph.get('/tenantry/sync/history')).value.at(-1);
    expect(latest.at > killedAt).toBe(true);
    return latest;
  });
  expect(sample.scheduled + sample.overdue).toBeGreaterThan(0);
  expect((await idle.ops.get('/sync/history')).value).toContainEqual(
    expect.objectContaining({ at: sample.at, scheduled: 0, overdue: 0 }),
  );
  expect((await deployment.ops.get('/sync/history')).value[0]).toEqual(first);
});
