import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { Registry } from 'prom-client';
import { onTestFinished, vi } from 'vitest';
import { FeedControl, measureFeeds } from '#delivery';
import { place, type Change, type NewEvent } from '#domain';
import { Outbound } from '#outbound';
import { openSqliteStores, type DeliveryStore, type Stores } from '#storage';
import { CYCLE, type DeliveryKind } from '../engine/kind.js';
import { DeliveryMetrics } from '../engine/metrics.js';
import { DeliveryWorker } from '../engine/worker.js';

const quiet = { debug() {}, info() {}, warn() {}, error() {} };

export const until = <Result>(check: () => Result | Promise<Result>) =>
  vi.waitFor(check, { timeout: 30_000, interval: 10 });

export interface Received {
  feedId: string;
  objectId: string;
  phase: number;
  payload?: unknown;
  isRepeat: boolean;
  /** Its sender closed the connection before it was answered. */
  isBrokenOff?: boolean;
}

type Answer = number | [status: number, retryAfter: string];

/** A receiver on loopback, which notes any two requests for one object that overlap. */
async function startReceiver() {
  const open = new Set<string>();
  const receiver = {
    url: '',
    received: [] as Received[],
    overlaps: [] as string[],
    answer: (() => 200) as (request: Received) => Answer | Promise<Answer>,
    ids: () => receiver.received.map(({ objectId }) => objectId),
  };
  const server = createServer(async (request, response) => {
    const received = (await json(request)) as Received;
    const name = `${received.feedId} ${received.objectId}`;
    if (open.has(name)) receiver.overlaps.push(name);
    open.add(name);
    response.on('close', () => {
      if (!response.writableEnded) received.isBrokenOff = open.delete(name);
    });
    receiver.received.push(received);
    const [status, retryAfter] = [await receiver.answer(received)].flat();
    if (!received.isBrokenOff) open.delete(name);
    response.writeHead(Number(status), retryAfter ? { 'retry-after': retryAfter } : {}).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  receiver.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  onTestFinished(() => void server.close().closeAllConnections());
  return receiver;
}

/** It sends each changed user with the position of their last change, and begins with a cycle if lost. */
function fakeKind(url: string): DeliveryKind {
  return {
    type: 'synchronizationJob',
    start: async (_context, reason) => (reason === 'new' ? {} : { scans: [{ name: CYCLE }] }),
    changes: async (_context, events) => ({
      work: events
        .filter(({ objecttype }) => objecttype === 'user')
        .map(({ subject, position }) => ({ objectId: subject, payload: position })),
    }),
    scan: async () => ({ work: [{ objectId: 'everything' }] }),
    async send({ request, feedId, links }, { objectId, phase, payload, isRepeat }) {
      const body = JSON.stringify({ feedId, objectId, phase, payload, isRepeat });
      const { status, headers } = await request(url, { method: 'POST', body, timeoutMs: 60_000 });
      const failure = { error: `It answered ${status}.`, retryAfter: headers['retry-after'] };
      if (status === 400) return { status: 'failed', ...failure };
      if (status === 401) return { status: 'quarantine', ...failure };
      if (status !== 200) return { status: 'unavailable', ...failure };
      const personal = { displayName: `Name of ${objectId}` };
      await links.write([{ key: objectId, value: 'target', personal }]);
      return { status: 'sent', report: { action: 'update', personal } };
    },
  };
}

async function sqliteStores(clock: { now(): number }) {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-delivery-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  return openSqliteStores({ dataDir, withDirectory: true, clock });
}

export type OpenStores = (clock: { now(): number }) => Promise<Stores>;

/** Real stores, a real receiver, and a clock that only the test moves. */
export async function deliveryRig(open: OpenStores = sqliteStores) {
  const followers: (() => void)[] = [];
  const clock = {
    at: Date.parse('2030-01-01T00:00:00Z'),
    now: () => clock.at,
    onAdvance: (follower: any) => void followers.push(follower),
    advance(milliseconds: number) {
      clock.at += milliseconds;
      for (const follow of followers) follow();
    },
  };
  const stores = await open(clock);
  onTestFinished(() => stores.close());
  const [directory, store] = [stores.directory!, stores.delivery];
  await store.createdAt(clock.now());
  const receiver = await startReceiver();
  const kind = fakeKind(receiver.url);
  const tenantId = randomUUID();

  async function append(happenings: object[], changes: Change[] = []) {
    const { epoch = randomUUID(), position: expected = 0 } = (await directory.head(tenantId)) ?? {};
    const origin = { tenant: tenantId, epoch, actor: 'operator', correlationid: 'test' };
    const time = new Date(clock.now()).toISOString();
    const events = (happenings as NewEvent[]).map((happened, index) =>
      place(happened, { ...origin, id: randomUUID(), time, position: expected + index + 1 }),
    );
    await directory.append([{ log: tenantId, epoch, expected, events, changes }]);
  }
  const happened = (type: string, objecttype: string) => (subject: string) => ({
    type,
    subject,
    objecttype,
    data: {},
  });
  const feedEvent = happened('GroupUpdated', 'synchronizationJob');

  async function createFeed(feedId: string = randomUUID()) {
    const object: any = { id: feedId, objectType: 'synchronizationJob', state: 'Active' };
    await append([feedEvent(feedId)], [{ kind: 'put', object }]);
    return { tenantId, feedId };
  }

  function startWorker(options: { leaseMs?: number; store?: DeliveryStore } = {}) {
    const worker = new DeliveryWorker({
      kinds: [kind],
      store,
      directory,
      clock,
      logger: quiet,
      isEmbedded: false,
      outbound: new Outbound({
        allowed: ['127.0.0.1'],
        limits: { running: 128, runningPerKey: 128, waiting: 128 },
      }),
      metrics: new DeliveryMetrics(new Registry()),
      leaseMs: 60_000,
      ...options,
    });
    worker.onApplicationBootstrap();
    const stop = () => worker.beforeApplicationShutdown();
    onTestFinished(stop);
    return { stop };
  }

  const status = async ({ feedId }: { feedId: string }) => {
    const feeds = await measureFeeds({ directory, delivery: store }, clock.now(), tenantId);
    return feeds.find(({ id }) => id === feedId)!;
  };

  return {
    clock,
    store,
    directory,
    receiver,
    kind,
    tenantId,
    createFeed,
    startWorker,
    status,
    control: new FeedControl(store, clock),
    change: (...ids: string[]) => append(ids.map(happened('UserUpdated', 'user'))),
    purge: (id: string) => append([happened('UserPurged', 'user')(id)]),
    removeFeed: (id: string) => append([feedEvent(id)], [{ kind: 'delete', id }]),
  };
}

/** An answer that the test gives later. */
export function laterAnswer() {
  let give: (status: number) => void = () => undefined;
  const answer = new Promise<number>((resolve) => (give = resolve));
  onTestFinished(() => give(500));
  return { answer, give };
}
