import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { startMongo, type MongoService } from '#services';
import { AppendConflictError, StoreUnavailableError, type Stores } from '#storage';
import {
  appendOf,
  collect,
  EPOCH,
  range,
  TestClock,
} from '../../libs/storage/src/testing/fixtures.js';
import { mongoBackend, withClient } from '../../libs/storage/src/testing/mongo-backend.js';
import { checkpointOf } from '../../libs/storage/src/testing/sync-contract.js';

let folder: string, mongo: MongoService, stores: Stores, namespace: string;

beforeAll(async () => {
  folder = await mkdtemp(path.join(tmpdir(), 'tenantry-storage-'));
  mongo = await startMongo({ dataDir: folder, members: 3 });
  const backend = mongoBackend(mongo.url);
  namespace = backend.namespace;
  stores = await backend.open(new TestClock());
});

afterAll(async () => {
  await stores?.close();
  await mongo?.kill();
  await rm(folder, { recursive: true, force: true });
});

const admin = (command: object) =>
  withClient(mongo.url, (client) => client.db('admin').command(command));
const positions = async (log: string) =>
  (await stores.directory!.events(log, { limit: 9_999 })).map(({ position }) => position);

function fail(command: string, times: number, fault: object) {
  const data = { failCommands: [command], appName: `tenantry/${namespace}`, ...fault };
  return admin({ configureFailPoint: 'failCommand', mode: { times }, data });
}

async function expectOutageThenRecovery(restore: () => unknown) {
  const log = randomUUID();
  const { directory, sync, expiring, signIns, keyring } = stores;
  const started = Date.now();
  const results = await Promise.allSettled([
    directory!.append([appendOf(log, 0)]),
    directory!.objects(log, ['id']),
    directory!.query(log, { types: ['user'], limit: 1 }),
    directory!.markPublished(log, EPOCH, 1),
    collect(directory!.scan(log)),
    sync.commit({ checkpoint: checkpointOf(log, 1) }),
    sync.rows(log, 'g1', ['key']),
    sync.dropGeneration(log, 'g1'),
    expiring.increment(log, 1, Infinity),
    signIns.recent(log, { limit: 1 }),
    keyring.list(),
    stores.ping(),
  ]);
  const waited = Date.now() - started;
  await restore();
  expect(results).toMatchObject(results.map(() => ({ reason: expect.any(StoreUnavailableError) })));
  // Generous beside our 4 s, and well short of the driver's 30 s.
  expect(waited).toBeLessThan(10_000);
  await vi.waitFor(() => stores.ping(), { timeout: 90_000 });
  await vi.waitFor(() => directory!.append([appendOf(randomUUID(), 0)]), { timeout: 60_000 });
}

const SHUTTING_DOWN = { code: 91, errmsg: 'Shutting down' };
const UNCONFIRMED = { code: 64, errmsg: 'Waiting for replication timed out' };

it.each([
  ['stored but not confirmed', 'commitTransaction', 3, { writeConcernError: UNCONFIRMED }],
  ['stored as the primary goes', 'commitTransaction', 1, { writeConcernError: SHUTTING_DOWN }],
  ['cut off before it arrives', 'commitTransaction', 2, { closeConnection: true }],
  ['cut off in the middle', 'insert', 1, { closeConnection: true }],
  ['in conflict for a while', 'insert', 3, { errorCode: 112 }],
])('stores an append once, and says so, when it is %s', async (_, command, times, fault) => {
  const log = randomUUID();
  const { count: before } = await fail(command, times, fault);
  await stores.directory!.append([appendOf(log, 0, [], 2)]);
  const { count: after } = await admin({ configureFailPoint: 'failCommand', mode: 'off' });
  expect(after - before).toBe(times);
  expect(await positions(log)).toEqual([1, 2]);
});

it('calls an append that is never confirmed unavailable, and not a conflict', async () => {
  const log = randomUUID();
  await fail('commitTransaction', 1_000, { writeConcernError: UNCONFIRMED });
  const append = () => stores.directory!.append([appendOf(log, 0)]);
  await expect(append()).rejects.toThrow(StoreUnavailableError);
  await admin({ configureFailPoint: 'failCommand', mode: 'off' });
  await expect(append()).rejects.toThrow(AppendConflictError);
  expect(await positions(log)).toEqual([1]);
});

it('counts once, and names one winner, when a reply is lost', async () => {
  const lost = { writeConcernError: SHUTTING_DOWN, errorLabels: ['RetryableWriteError'] };
  await fail('findAndModify', 1, lost);
  expect(await stores.expiring.increment('counter', 1, Infinity)).toBe(1);
  await fail('update', 1, lost);
  expect(await stores.expiring.setIfAbsent('token', true, Infinity)).toBe(true);
});

it("ends a stalled writer's transaction, and leaves other programs' alone", async () => {
  const [ours, theirs] = [randomUUID(), randomUUID()];
  await stores.directory!.append([appendOf(ours, 0), appendOf(theirs, 0)]);
  const lock = async (client: MongoClient, _id: any) => {
    const session = client.startSession();
    session.startTransaction();
    const heads = client.db(`${namespace}_log`).collection('heads');
    await heads.updateOne({ _id }, { $inc: { position: 1 } }, { session });
    return session;
  };
  await withClient(`${mongo.url}&appName=tenantry%2F${namespace}`, (stalledClient) =>
    withClient(mongo.url, async (otherClient) => {
      const [stalled, other] = [await lock(stalledClient, ours), await lock(otherClient, theirs)];
      // The server would hold the lock for a minute.
      await vi.waitFor(() => stores.directory!.append([appendOf(ours, 1)]), { timeout: 30_000 });
      await expect(stalled.commitTransaction()).rejects.toThrow();
      await other.commitTransaction();
    }),
  );
  expect(await positions(ours)).toEqual([1, 2]);
});

it('rides out a step-down', async () => {
  const log = randomUUID();
  let steppedDown = false;
  const stepDown = mongo.stepDown().finally(() => (steppedDown = true));
  let position = 0;
  for (let after = 0; after < 5; after += Number(steppedDown)) {
    await stores.directory!.append([appendOf(log, position++)]);
    expect(await stores.expiring.increment(log, 1, Infinity)).toBe(position);
  }
  await stepDown;
  expect(await positions(log)).toEqual(range(position, 1));
});

it('fails in time while every member is frozen, and recovers', async () => {
  const pids: number[] = [];
  for (const host of (await admin({ hello: 1 })).hosts) {
    const status = await withClient(`mongodb://${host}/?directConnection=true`, (client) =>
      client.db('admin').command({ serverStatus: 1 }),
    );
    pids.push(Number(status.pid));
  }
  const signal = (name: string) => pids.forEach((pid) => process.kill(pid, name));
  signal('SIGSTOP');
  await expectOutageThenRecovery(() => signal('SIGCONT'));
});

it('fails in time without a primary, and recovers', async () => {
  const primary = await mongo.primary();
  const killed = [primary, (primary + 1) % 3];
  for (const member of killed) await mongo.kill(member);
  await expectOutageThenRecovery(() => Promise.all(killed.map((member) => mongo.restart(member))));
});

it('fails in time while the server is down, and recovers with what it had', async () => {
  await stores.directory!.append([appendOf('before', 0)]);
  await mongo.kill();
  await expectOutageThenRecovery(() => mongo.restart());
  expect(await positions('before')).toEqual([1]);
});
