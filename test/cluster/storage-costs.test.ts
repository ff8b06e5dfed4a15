import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, inject, it, vi } from 'vitest';
import { appendOf, collect, guid, useStores } from '../../libs/storage/src/testing/fixtures.js';
import { mongoBackend } from '../../libs/storage/src/testing/mongo-backend.js';
import { OPERATIONS, populate } from '../../libs/storage/src/testing/workload.js';

const backend = mongoBackend(inject('mongoUrl'));
const subject = useStores(() => backend);
const client = new MongoClient(inject('mongoUrl'));
const database = client.db(`${backend.namespace}_log`);

beforeAll(async () => {
  await populate(subject.stores.directory!, 'small', 2_400);
  await populate(subject.stores.directory!, 'large', 100_000);
});

afterAll(() => client.close());

/** Index keys and documents examined, as the server's profiler counts them. */
async function cost(log: string, prepare: (typeof OPERATIONS)[string]) {
  const operation = await prepare(subject.stores.directory!, log);
  await database.command({ profile: 2 });
  await operation();
  await database.command({ profile: 0 });
  const profile = database.collection('system.profile');
  const entries = await profile.find().toArray();
  await profile.drop();
  return entries.reduce(
    (sum, each) => sum + (each.keysExamined ?? 0) + (each.docsExamined ?? 0),
    0,
  );
}

it.each(Object.entries(OPERATIONS))('%s examines no more with 100,000 users', async (_, each) => {
  const small = await cost('small', each);
  expect(small).toBeGreaterThan(0);
  expect(await cost('large', each)).toBeLessThanOrEqual(small * 1.5);
});

it('removes the links of a group of 50,000 in one append', async () => {
  const directory = subject.stores.directory!;
  const links = () => directory.links('large', { relation: 'member', from: guid(0) });
  expect((await links()).length).toBeGreaterThan(50_000);
  const { position } = (await directory.head('large'))!;
  await directory.append([appendOf('large', position, [{ kind: 'unlinkAll', from: guid(0) }])]);
  expect(await links()).toEqual([]);
});

it('drops 100,000 users at once, and removes them although the dropping process ends', async () => {
  const dropper = await backend.open(subject.clock);
  await dropper.directory!.append([], ['large', 'small']);
  await dropper.close();
  const directory = subject.stores.directory!;
  await directory.append([appendOf('large', 0)]);
  expect(await collect(directory.scan('large'))).toEqual([]);
  expect(await directory.count('large', { types: ['user'] })).toBe(0);

  const sizes = () =>
    Promise.all(
      ['dropped', 'objects', 'links', 'events'].map((name) =>
        database.collection(name).countDocuments(),
      ),
    );
  await vi.waitFor(async () => expect(await sizes()).toEqual([0, 0, 0, 1]), {
    timeout: 570_000,
    interval: 1_000,
  });
}, 600_000);
