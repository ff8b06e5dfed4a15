import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { event, nameClaimed, place, systemClock, type NewEvent } from '#domain';
import { openSqliteStores, stagedLog, StoreUnavailableError, type DirectoryStore } from '#storage';
import { inspectBackup, type TenantContents } from './inspect-backup.js';
import { changesOf } from './log-loader.js';
import { TenantRestore } from './restore-tenant.js';
import { writeTenantBackup } from './write-backup.js';

const ID = '11111111-0000-4000-8000-000000000000';

async function record(store: DirectoryStore, log: string, happened: NewEvent, id = 'event') {
  const expected = (await store.head(log))?.position ?? 0;
  const origin = { id, time: '2026-01-01T00:00:00.000Z', actor: 'operator', correlationid: 'c' };
  const events = [
    place(happened, { ...origin, tenant: log, epoch: 'old', position: expected + 1 }),
  ];
  const changes = await changesOf(store, log, events);
  await store.append([{ log, epoch: 'old', expected, events, changes }]);
}

async function installation(id: string) {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-restore-'));
  const stores = await openSqliteStores({ dataDir, withDirectory: true, clock: systemClock });
  onTestFinished(() => stores.close().then(() => rmSync(dataDir, { recursive: true })));
  const store = stores.directory!;
  const names = { displayName: 'T', domain: 't.example' };
  await record(
    store,
    'system',
    event('TenantCreated', { id: ID, objectType: 'tenant' }, names),
    id,
  );
  await record(
    store,
    ID,
    event('OrganizationCreated', { id: ID, objectType: 'organization' }, names),
  );
  return store;
}

async function restoring() {
  const store = await installation('first');
  const output = new PassThrough();
  const [bytes] = await Promise.all([
    buffer(output),
    writeTenantBackup(store, ID, output, systemClock),
  ]);
  const contents = (await inspectBackup(Readable.from([bytes]))) as TenantContents;
  const run = () => new TenantRestore(store, contents, systemClock).run(Readable.from([bytes]));
  return { store, contents, run, promote: store.promote.bind(store) };
}

test("another installation's backup is refused", async () => {
  const { contents } = await restoring();
  const elsewhere = new TenantRestore(await installation('second'), contents, systemClock);
  await expect(elsewhere.check()).rejects.toThrow('The backup is of another installation');
});

test('a restore that fails leaves the tenant as it was, and no copy', async () => {
  const { store, run } = await restoring();
  vi.spyOn(store, 'promote').mockRejectedValue(new StoreUnavailableError('Down.'));
  await expect(run()).rejects.toThrow('Down.');
  expect(await store.head(ID)).toMatchObject({ epoch: 'old' });
  expect(await store.head(stagedLog(ID))).toBeUndefined();
});

test('the swap is decided again after a rival claim, and counts once if its answer is lost', async () => {
  const { store, run, promote } = await restoring();
  vi.spyOn(store, 'promote')
    .mockImplementationOnce(async (...swap) => {
      await record(store, 'system', nameClaimed('domain:later.example', ID));
      await promote(...swap);
    })
    .mockImplementationOnce(async (...swap) => {
      await promote(...swap);
      throw new StoreUnavailableError('No answer.');
    });
  await run();
  expect((await store.head(ID))?.epoch).not.toBe('old');
  const later = await store.events('system', { after: 1, limit: 9 });
  expect(later.map(({ type }) => type)).toEqual(['NameClaimed', 'NameReleased']);
});

test('a tenant that is deleted during its restore stays deleted', async () => {
  const { store, run, promote } = await restoring();
  vi.spyOn(store, 'promote').mockImplementationOnce(async (...swap) => {
    await store.append([], [ID]);
    await promote(...swap);
  });
  await expect(run()).rejects.toThrow('deleted or restored by someone else');
  expect(await store.head(ID)).toBeUndefined();
});
