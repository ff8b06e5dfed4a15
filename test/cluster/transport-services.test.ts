import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { startMongo } from '#services';

async function temporaryFolder() {
  const folder = await mkdtemp(path.join(tmpdir(), 'tenantry-services-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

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
