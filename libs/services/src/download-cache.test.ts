import { mkdir, mkdtemp, readdir, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { cached } from './download-cache.js';
import { startKafka, startMongo } from './index.js';
import { kafkaClassPath } from './kafka-download.js';

let root: string;

beforeEach(async () => {
  root = await mkdtemp(path.join(tmpdir(), 'tenantry-cache-'));
  vi.stubEnv('TENANTRY_CACHE_DIR', root);
});

afterEach(async () => {
  vi.unstubAllEnvs();
  await rm(root, { recursive: true, force: true });
});

const writes = (name: string) => (folder: string) => writeFile(path.join(folder, name), '');

test('of two racing downloads, the first to finish serves both', async () => {
  const folder = await cached('tool', async (partial) => {
    await writes('slow')(partial);
    await cached('tool', writes('quick'));
  });
  expect(await readdir(folder)).toEqual(['quick']);
  expect(await readdir(root)).toEqual(['tool']);
});

test('failed and abandoned downloads are not used, and a finished one is not repeated', async () => {
  const abandoned = path.join(root, '.partial-abandoned');
  await mkdir(abandoned);
  await utimes(abandoned, 0, 0);
  const failing = async (partial: string) => {
    await writes('half')(partial);
    throw new Error('connection lost');
  };
  await expect(cached('tool', failing)).rejects.toThrow('connection lost');
  expect(await readdir(root)).toEqual([]);

  expect(await readdir(await cached('tool', writes('whole')))).toEqual(['whole']);
  const again = vi.fn();
  await cached('tool', again);
  expect(again).not.toHaveBeenCalled();
});

test('a missing program is named', async () => {
  vi.stubEnv('PATH', root);
  await expect(startKafka({ dataDir: root })).rejects.toThrow(/Java 17 or later/);
  await expect(kafkaClassPath()).rejects.toThrow(/needs Maven/);
  await expect(startMongo({ dataDir: root })).rejects.toThrow(/no mongod on the PATH/);
});
