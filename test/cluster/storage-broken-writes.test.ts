import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server } from 'node:net';
import { afterAll, beforeAll, expect, inject, it } from 'vitest';
import { openMongoStores, StoreUnavailableError, type Stores } from '#storage';
import { appendOf, TestClock } from '../../libs/storage/src/testing/fixtures.js';
import { mongoBackend, withClient } from '../../libs/storage/src/testing/mongo-backend.js';

const MARK = 'cut-here';
/** More than the kernel buffers, so the driver is still writing when the connection breaks. */
const LARGE = MARK.padEnd(12_000_000, '.');

const backend = mongoBackend(inject('mongoUrl'));
let relay: Server, stores: Stores;
let cutsLeft = 0;

/** Passes everything on, but resets a connection on which the mark arrives while cuts are left. */
function relayTo(member: URL) {
  return createServer((client) => {
    const server = connect(Number(member.port), member.hostname);
    client.on('error', () => undefined).on('close', () => server.destroy());
    server.on('error', () => undefined).pipe(client);
    client.on('data', (chunk) => {
      if (cutsLeft === 0 || !chunk.includes(MARK)) return void server.write(chunk);
      cutsLeft--;
      client.resetAndDestroy();
    });
  }).listen(0, '127.0.0.1');
}

beforeAll(async () => {
  const { primary } = await withClient(inject('mongoUrl'), (client) =>
    client.db('admin').command({ hello: 1 }),
  );
  relay = relayTo(new URL(`tcp://${primary}`));
  await once(relay, 'listening');
  stores = await openMongoStores({
    url: `mongodb://127.0.0.1:${(relay.address() as AddressInfo).port}/?directConnection=true`,
    namespace: backend.namespace,
    withDirectory: true,
    clock: new TestClock(),
  });
});

afterAll(async () => {
  await stores?.close();
  relay?.close();
  await backend.remove();
});

it('calls a write unavailable if its connection breaks and it cannot be repeated', async () => {
  cutsLeft = Infinity;
  await expect(stores.expiring.set('key', LARGE, Infinity)).rejects.toThrow(StoreUnavailableError);
  expect(await stores.expiring.get('key')).toBeUndefined();
});

it('repeats a read whose connection breaks while it is sent', async () => {
  cutsLeft = 1;
  expect(await stores.expiring.get(LARGE)).toBeUndefined();
  expect(cutsLeft).toBe(0);
});

it('repeats a transaction whose connection breaks, and stores it once', async () => {
  cutsLeft = 1;
  const append = appendOf('log', 0);
  const events = append.events.map((event) => ({ ...event, data: { notes: LARGE } }));
  await stores.directory!.append([{ ...append, events }]);
  expect(cutsLeft).toBe(0);
  const stored = await stores.directory!.events('log', { limit: 9 });
  expect(stored.map(({ position }) => position)).toEqual([1]);
});
