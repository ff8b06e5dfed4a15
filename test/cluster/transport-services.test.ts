import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { startMongo } from '#services';
import { eventually } from '../../libs/transport/src/testing/channel-probes.js';
import { startProgram } from '../../libs/transport/src/testing/child-program.js';
import { temporaryFolder } from '../../libs/transport/src/testing/kafka-fixtures.js';

async function withNotes<T>(url: string, use: (notes: any) => Promise<T>) {
  const client = new MongoClient(url, { w: 'majority' });
  try {
    return await use(client.db('test').collection('notes'));
  } finally {
    await client.close();
  }
}

test('a MongoDB folder keeps its address and data, and serves one replica set at a time', async () => {
  const dataDir = await temporaryFolder();
  const first = await startMongo({ dataDir, members: 1 });
  onTestFinished(() => first.kill());
  await withNotes(first.url, (notes) => notes.insertOne({ text: 'kept' }));
  await expect(startMongo({ dataDir, members: 1 })).rejects.toThrow(/in use/);
  await expect(first.stepDown()).rejects.toThrow(/two running members/);
  await first.restart();
  await first.stop();

  await expect(startMongo({ dataDir, members: 3 })).rejects.toThrow(/Use another folder/);
  const second = await startMongo({ dataDir, members: 1 });
  onTestFinished(() => second.kill());
  expect(second.url).toBe(first.url);
  expect(await withNotes(second.url, (notes) => notes.findOne())).toMatchObject({ text: 'kept' });
});

test('three MongoDB members go on through a step-down and a killed primary', async () => {
  const mongo = await startMongo({ dataDir: await temporaryFolder(), members: 3 });
  onTestFinished(() => mongo.kill());
  const first = await mongo.primary();
  await mongo.stepDown();
  const second = await mongo.primary();
  expect(second).not.toBe(first);

  await mongo.kill(second);
  expect(await mongo.primary()).not.toBe(second);
  await withNotes(mongo.url, (notes) => notes.insertOne({ text: 'one' }));
  await mongo.restart(second);
  await withNotes(mongo.url, (notes) => notes.insertOne({}, { writeConcern: { w: 3 } }));
  expect(await withNotes(mongo.url, (notes) => notes.countDocuments())).toBe(2);
  await expect(mongo.kill(3)).rejects.toThrow(/no member 3/);
});

test('a service ends with its parent, even one that was killed', async () => {
  const dataDir = await temporaryFolder();
  const parent = startProgram(`
    import { startMongo } from '#services';

    const { url } = await startMongo(${JSON.stringify({ dataDir })});
    console.log(JSON.stringify(url));
  `);
  const url = await parent.read();
  parent.child.kill('SIGKILL');
  const successor = await eventually(() => startMongo({ dataDir }));
  onTestFinished(() => successor.kill());
  expect(successor.url).toBe(url);
});
