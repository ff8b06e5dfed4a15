import { randomBytes } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { inspect } from 'node:util';
import { expect, inject, it, onTestFinished, vi } from 'vitest';
import { freePort } from '#services';
import { NewerFormatError, openMongoStores, StoreSetupError } from '#storage';
import { findMongod } from '../../libs/services/src/mongo-download.js';
import { initiate, REPLICA_SET } from '../../libs/services/src/replica-set.js';
import { ServiceProcess } from '../../libs/services/src/service-process.js';
import { appendOf, TestClock } from '../../libs/storage/src/testing/fixtures.js';
import { mongoBackend, withClient } from '../../libs/storage/src/testing/mongo-backend.js';
import { familyAt } from '../../libs/storage/src/testing/refresh-token-contract.js';
import { checkpointOf } from '../../libs/storage/src/testing/sync-contract.js';
import { tenantry } from '../support/process.js';

const clock = new TestClock();

async function open(url: string, withDirectory = true) {
  const stores = await openMongoStores({ url, namespace: 'test', withDirectory, clock });
  onTestFinished(() => stores.close());
  return stores;
}

async function startMongod(secured: boolean) {
  const folder = await mkdtemp(path.join(tmpdir(), 'tenantry-mongod-'));
  const [port, keyFile] = [await freePort(), path.join(folder, 'key')];
  await writeFile(keyFile, randomBytes(32).toString('hex'), { mode: 0o600 });
  const server = new ServiceProcess({
    name: 'MongoDB',
    program: await findMongod(),
    args: [
      ...['--bind_ip=127.0.0.1', `--port=${port}`, `--dbpath=${folder}`, '--nounixsocket'],
      '--wiredTigerCacheSizeGB=0.25',
      ...(secured ? [`--replSet=${REPLICA_SET}`, `--keyFile=${keyFile}`] : []),
    ],
    logFile: path.join(folder, 'log'),
    readyText: 'Waiting for connections',
  });
  onTestFinished(async () => {
    await server.kill();
    await rm(folder, { recursive: true, force: true });
  });
  await server.start();
  return `127.0.0.1:${port}`;
}

it('stops the start with one line that names a mistake in the set-up', async () => {
  const host = await startMongod(false);
  const secrets = {
    TENANTRY_MASTER_KEY: randomBytes(32).toString('base64'),
    TENANTRY_OPERATOR_TOKEN: randomBytes(32).toString('hex'),
  };
  for (const [url, words] of [
    [`mongodb://${host}`, 'must be a replica set'],
    [`mongodb://alice:hunter2@${host}`, 'Authentication failed'],
    [`mongodb://alice:a@hunter2@${host}`, 'URL is not valid'],
    [`mongodb://${host}/?tls=true&tlsCAFile=absent.pem`, 'absent.pem'],
  ] as const) {
    const stores = ['--mongo-url', url, '--kafka-brokers', inject('kafkaBrokers').toString()];
    const { code, stderr } = await tenantry(
      ['serve', '--url', 'http://localhost:0', ...stores],
      secrets,
    );
    expect(stderr).toMatch(new RegExp(`^error: .*${words}.*\\n$`));
    expect(stderr).not.toContain('hunter2');
    expect(code).toBe(1);
  }
});

it('refuses a newer format', async () => {
  const backend = mongoBackend(inject('mongoUrl'));
  onTestFinished(backend.remove);
  await (await backend.open(clock)).close();
  await withClient(inject('mongoUrl'), (client) =>
    client
      .db(`${backend.namespace}_log`)
      .collection('format')
      .updateOne({}, { $inc: { version: 1 } }),
  );
  await expect(backend.open(clock)).rejects.toThrow(NewerFormatError);
});

it('refuses a database that has lost a collection, unless the data is being replaced', async () => {
  const url = inject('mongoUrl');
  const { namespace, open, remove } = mongoBackend(url);
  onTestFinished(remove);
  await (await open(clock)).close();
  await withClient(url, (client) => client.db(`${namespace}_log`).dropCollection('links'));
  await expect(open(clock)).rejects.toThrow(/_log is missing its collection links.*restore/);
  const options = { url, namespace, withDirectory: true, clock, replacing: true };
  await (await openMongoStores(options)).close();
  await (await open(clock)).close();
});

it('puts no credentials in an error', async () => {
  const host = `127.0.0.1:${await freePort()}`;
  const urls = ['hunter2', 'a@hunter2', 'hunter2/a', '1?hunter2', 'hunter2%', 'a:hunter2'].map(
    (password) => `mongodb://alice:${password}@${host}/`,
  );
  for (const url of [...urls, `http://alice:hunter2@${host}`, 'mongodb://alice:hunter2@']) {
    const error = await open(url).catch((reason: unknown) => reason);
    expect(error).toMatchObject({ message: expect.stringMatching(/URL is not valid|unavailable/) });
    expect(inspect(error, { depth: 9 })).not.toMatch(/hunter2|alice/);
  }
});

it('works with the least access that each role needs', async () => {
  const host = await startMongod(true);
  await initiate([host]);
  const urlOf = (user: string) => `mongodb://${user}:hunter2@${host}/`;
  const createUser = (url: string, name: string, roles: unknown[]) =>
    withClient(url, (client) =>
      client.db('admin').command({ createUser: name, pwd: 'hunter2', roles }),
    );
  await vi.waitFor(() => createUser(`mongodb://${host}`, 'root', ['root']), { timeout: 60_000 });
  const grant = (name: string, roles: Record<string, string>) =>
    createUser(
      urlOf('root'),
      name,
      Object.entries(roles).map(([kind, role]) => ({ role, db: `test_${kind}` })),
    );
  const [read, write] = ['read', 'readWrite'];
  await grant('directory', { log: write, projections: write, expiring: write, keyring: write });
  await grant('sync', { log: read, projections: write, expiring: write, keyring: read });
  await grant('sts', { projections: read, expiring: write, keyring: read });

  await expect(open(urlOf('sts'), false)).rejects.toThrow(/first start a role that may write/);
  const directory = await open(urlOf('directory'));
  const [sync, sts] = [await open(urlOf('sync')), await open(urlOf('sts'), false)];
  await directory.directory!.append([appendOf('log', 0)]);
  expect(await sync.directory!.events('log', { limit: 1 })).toHaveLength(1);
  await sync.sync.commit({ checkpoint: checkpointOf('log', 1) });
  expect(await sts.sync.checkpoint('log')).toEqual(checkpointOf('log', 1));
  await Promise.all([directory, sync, sts].map((stores) => stores.ping()));

  // Login has the same grants, and shows users their own sign-ins.
  const ids = { id: 'id', traceId: 'id', tenantId: 'tenant', userId: 'user' };
  const times = { at: clock.time, expiresAt: clock.time + 3_600_000 };
  const record = { ...ids, ...times, protocol: 'password', outcome: 'success' } as const;
  await sts.signIns.append([record]);
  expect(await sts.signIns.recent('tenant', { userId: 'user', limit: 2 })).toEqual([record]);

  // The STS's own grants take the expiring data from format 1, and keep refresh tokens in it.
  await withClient(urlOf('root'), async (client) => {
    await client.db('test_expiring').dropCollection('refreshFamilies');
    await client
      .db('test_expiring')
      .collection('format')
      .updateOne({}, { $set: { version: 1 } });
  });
  const { refreshTokens } = await open(urlOf('sts'), false);
  const family = familyAt(clock.time);
  await refreshTokens.create(family);
  expect(await refreshTokens.renew(family.id, 0, { ...family, generation: 1 })).toBe(true);

  const withoutGrant = open(urlOf('sts'), true);
  await expect(withoutGrant).rejects.toThrow(/test_log can't be read/);
  await expect(withoutGrant).rejects.toThrow(StoreSetupError);

  const refused = await open(urlOf('alice')).catch((reason: unknown) => reason);
  expect(refused).toMatchObject({ message: expect.stringMatching(/authentication failed/i) });
  expect(inspect(refused, { depth: 9 })).not.toMatch(/hunter2|alice/);
});
