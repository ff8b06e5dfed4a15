import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SYSTEM_LOG, uniqueName } from '#domain';
import { rowKey, type RowChange } from '#projections';
import type { Checkpoint, InboxEntry } from '#storage';
import { eventAt, guid, range } from '../../../storage/src/testing/fixtures.js';
import { openTestStores } from '../testing/stores.js';
import { upcomingObjects } from './forecast.js';
import { Freshness } from './freshness.js';
import { ProjectionReader } from './projection-reader.js';

const TENANT = '11111111-1111-4111-8111-111111111111';
const NAME = uniqueName.upn('ada@example.test');
const HOUR = 3_600_000;

function put(owner: string, key: string, value: any = null): RowChange {
  return { kind: 'put', row: { owner, slot: key, key, value } };
}

function user(id: string, properties = {}) {
  const object = { id, objectType: 'user', userPrincipalName: 'ada@example.test', ...properties };
  return [put(id, rowKey.object(id), object), put(id, NAME)];
}

async function projections(flags = {}) {
  const { stores, clock, settings } = await openTestStores(flags);
  const commit = async (log: string, rows: RowChange[], changes: Partial<Checkpoint> = {}) => {
    const version = ((await stores.sync.checkpoint(log))?.version ?? 0) + 1;
    const idle = { received: 0, waiting: 0, paused: false, flushThrough: 0, retired: [] };
    const checkpoint = { log, epoch: 'e', generation: `g-${log}`, version, ...idle, ...changes };
    expect(await stores.sync.commit({ checkpoint, rows })).toBe(true);
  };
  await commit(SYSTEM_LOG, [put(TENANT, rowKey.object(TENANT), { objectType: 'tenant' })]);
  await commit(TENANT, user('ada'));
  const reader = new ProjectionReader(stores.sync);
  const tenant = async () => (await reader.snapshot()).tenant(TENANT);
  const freshness = new Freshness(settings, stores.sync, clock);
  const check = async () => freshness.require((await tenant())!);
  const report = (id: string, currentAt?: number) =>
    stores.sync.reportWorker({ id, lastSeenAt: clock.time, currentAt });
  return { stores, clock, reader, commit, tenant, check, report };
}

test("a tenant whose checkpoint can't be read fails only its own requests", async () => {
  const { stores, reader, tenant } = await projections();
  const read = stores.sync.checkpoint.bind(stores.sync);
  vi.spyOn(stores.sync, 'checkpoint').mockImplementation((log) =>
    log === TENANT ? Promise.reject(new Error('damaged')) : read(log),
  );
  await expect(tenant()).rejects.toThrow('damaged');
  expect((await reader.snapshot()).system.id).toBe(SYSTEM_LOG);
  await expect(tenant()).rejects.toThrow('damaged');
});

test('rows are read once for each commit', async () => {
  const { stores, commit, tenant } = await projections();
  await (await tenant())!.named(NAME);
  const reads = vi.spyOn(stores.sync, 'rows');
  expect(await (await tenant())!.named(NAME)).toMatchObject({ id: 'ada' });
  expect(reads).not.toHaveBeenCalled();
  await commit(TENANT, user('ada', { city: 'Elm' }));
  expect(await (await tenant())!.named(NAME)).toMatchObject({ city: 'Elm' });
});

test.each([
  ['two objects have it', user('twin')],
  ['its object is deleted', user('ada', { deletedDateTime: '2030-01-01T00:00:00Z' })],
  ['its object has another name by now', user('ada', { userPrincipalName: 'b@example.test' })],
  [
    'its object is missing',
    [{ kind: 'delete', owner: 'ada', slot: rowKey.object('ada') } as const],
  ],
])('a name finds nothing when %s', async (_, rows) => {
  const { commit, tenant } = await projections();
  await commit(TENANT, rows);
  expect(await (await tenant())!.named(NAME)).toBeUndefined();
});

test('a tenant is gone with its object in the system log, whatever rows it still has', async () => {
  const { commit, tenant } = await projections();
  await commit(SYSTEM_LOG, [{ kind: 'deleteAll', owner: TENANT }]);
  expect(await tenant()).toBeUndefined();
});

describe('staleness', () => {
  test("is judged by the newest worker's mark, and no mark is stale", async () => {
    const { clock, check, report } = await projections();
    await report('starting');
    await expect(check()).rejects.toThrow('not been known to be current');
    await report('dead', clock.time - 2 * HOUR);
    await report('alive', clock.time);
    clock.time += HOUR;
    await check();
    clock.time++;
    await expect(check()).rejects.toMatchObject({ refusal: { status: 503 } });
  });

  test('is judged for each tenant, when a worker is behind with some', async () => {
    const { stores, clock, check } = await projections();
    const report = (log: string) =>
      stores.sync.reportWorker({
        ...{ id: 'alive', lastSeenAt: clock.time, currentAt: clock.time },
        behind: { [log]: clock.time - 2 * HOUR },
      });
    await report(TENANT);
    await expect(check()).rejects.toThrow('not been known to be current');
    await report('another');
    await expect(check()).resolves.toBeUndefined();
  });

  test('sets in once the log has been parked for as long', async () => {
    const { clock, commit, check, report } = await projections();
    const parked = { since: clock.time, position: 1, error: 'x', attempts: 1, retryAt: 0 };
    await commit(TENANT, [], { parked });
    await report('alive', (clock.time += HOUR));
    await check();
    clock.time++;
    await expect(check()).rejects.toThrow(`tenant ${TENANT} parked`);
  });

  test.each([HOUR / 2, HOUR, 24 * HOUR])(
    'is not put off by a clock set back %i ms',
    async (back) => {
      vi.useFakeTimers({ toFake: ['performance'] });
      onTestFinished(() => void vi.useRealTimers());
      const { clock, check, report } = await projections();
      await report('dead', clock.time);
      await check();
      vi.advanceTimersByTime(HOUR + 2_000);
      clock.time += HOUR + 2_000 - back;
      await expect(check()).rejects.toThrow('not been known to be current');
      await report('alive', clock.time);
      await expect(check()).resolves.toBeUndefined();
    },
  );

  test('takes no comfort from a report in the future, unless it sees it renewed', async () => {
    const { stores, clock, check } = await projections();
    const report = (at: number) =>
      stores.sync.reportWorker({ id: 'ahead', lastSeenAt: at, currentAt: at });
    await report(clock.time + HOUR);
    await expect(check()).rejects.toThrow('not been known to be current');
    clock.time += HOUR;
    await expect(check()).rejects.toThrow('not been known to be current');
    await report(clock.time + HOUR);
    await expect(check()).resolves.toBeUndefined();
  });

  test('can be turned off', async () => {
    const { check } = await projections({ maxStaleness: '0' });
    await expect(check()).resolves.toBeUndefined();
  });
});

test('a forecast reads only a portion of the large objects that have changes waiting', async () => {
  const { stores, commit, tenant } = await projections();
  const ids = range(12).map(guid);
  const notes = 'x'.repeat(900_000);
  const rows = ids.map((id) =>
    put(id, rowKey.object(id), { id, objectType: 'application', notes }),
  );
  await commit(TENANT, rows);
  const entries = ids.map((subject, at) => {
    const change = {
      type: 'ApplicationUpdated',
      objecttype: 'application',
      data: { notes: 'New' },
    };
    return { event: eventAt(TENANT, at + 1, { subject, ...change } as object) };
  });
  vi.spyOn(stores.sync, 'inbox').mockResolvedValue(entries as InboxEntry[]);
  const known = [...(await upcomingObjects((await tenant())!, stores.sync)).values()].filter(
    Boolean,
  );
  expect(known[0]).toMatchObject({ notes: 'New' });
  expect(known.length).toBeLessThan(ids.length);
});
