import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { place, type Change } from '#domain';
import {
  MOST_ATTEMPTS,
  stagedLog,
  type Attempt,
  type DeliveryStore,
  type FeedState,
  type LogCommit,
  type PendingEntry,
} from '../index.js';
import { range, type Subject } from './fixtures.js';

const entry = (key: string, rank = 0, dueAt = 0, since = 0): PendingEntry => ({
  ...{ key, objectId: key, rank, dueAt, since, failures: 0 },
});

export function deliveryContract(subject: Subject) {
  const { clock } = subject;

  describe('DeliveryStore', () => {
    let store: DeliveryStore, rival: DeliveryStore, feed: FeedState, tenantId: string;
    const next = (changes: Partial<FeedState> = {}) =>
      (feed = { ...feed, version: feed.version + 1, ...changes });
    const attempt = (number: number, changes: Partial<Attempt> = {}): Attempt => ({
      ...{ tenantId, feedId: feed.feedId, id: randomUUID(), number, kind: 'provisioning' },
      ...{ objectId: 'ada', action: 'update', status: 'success', durationMs: 1 },
      ...{ at: clock.time + number, expiresAt: clock.time + 1_000, personal: { displayName: 'A' } },
      ...changes,
    });
    const numbers = async (filter: object = {}) =>
      (await rival.attempts(tenantId, { limit: 99, ...filter })).map(({ number }) => number);

    beforeEach(() => {
      [store, rival] = [subject.stores.delivery, subject.rival.delivery];
      tenantId = randomUUID();
      const cursor = { holder: 'a', epoch: 'e', position: 0, pending: 0, attempts: 0, scans: [] };
      feed = { tenantId, feedId: randomUUID(), version: 0, ...cursor };
    });

    it('keeps the time of its first use', async () => {
      const first = await store.createdAt(clock.time);
      expect(await rival.createdAt(first + 5)).toBe(first);
    });

    it('lets one of many writers commit each version, and stores nothing of the others', async () => {
      for (const version of [1, 2]) {
        const results = await Promise.all(
          range(6).map((n) =>
            (n % 2 ? store : rival).commit(
              { ...feed, version },
              { entries: [entry(`${version}${n}`)] },
            ),
          ),
        );
        expect(results.filter(Boolean)).toHaveLength(1);
        expect(await store.queue(feed, [0, 0], 9)).toHaveLength(version);
      }
      expect(await store.commit({ ...feed, version: 4 })).toBe(false);
      expect(await rival.feeds(tenantId)).toEqual([{ ...feed, version: 2 }]);
    });

    it('reads entries in order, within one feed', async () => {
      const odd = { ...entry('$a."b', 1, 9, 3), payload: { $set: { 'a.b': null } } };
      const entries = [entry('z', 0, 5, 7), entry('y', 1, 2, 8), odd, entry('x', 2, 0, 1)];
      await store.commit(next(), { entries });
      await store.commit({ ...feed, feedId: 'other' }, { entries: [entry('other')] });
      expect(await rival.queue(feed, [0, 1], 9)).toEqual(entries.slice(0, 3));
      expect(await rival.queue(feed, [1, 2], 1)).toEqual([entries[1]]);
      expect(await rival.entries(feed, [odd.key, 'other'])).toEqual([odd]);
      expect(await rival.oldestPending(feed)).toBe(1);
      await store.commit(next(), { removedEntries: ['x', 'y'], entries: [entry('z', 3, 0, 9)] });
      expect((await rival.queue(feed, [0, 9], 9)).map(({ key }) => key)).toEqual([odd.key, 'z']);
      expect(await rival.oldestPending(feed)).toBe(3);
    });

    it('pages links, and replaces one whole', async () => {
      const links = ['b', 'a', 'c'].map((key) => ({ key, value: { id: key }, personal: [key] }));
      await store.commit(next(), { links });
      await store.commit(next(), { links: [{ key: 'b', value: 2 }], removedLinks: ['c'] });
      expect(await rival.linkPage(feed, '', 1)).toEqual([links[1]]);
      expect(await rival.linkPage(feed, 'a', 9)).toEqual([{ key: 'b', value: 2 }]);
      expect(await rival.links(feed, ['a', 'c'])).toEqual([links[1]]);
    });

    it('filters and pages attempts, and keeps only the newest that have not expired', async () => {
      const attempts = [attempt(1), attempt(2, { objectId: 'bo' }), attempt(3, { kind: 'other' })];
      const { at, id } = attempts[1]!;
      await store.commit(next({ attempts: 3 }), { attempts });
      expect(await rival.attempts(tenantId, { id, limit: 1 })).toEqual([attempts[1]]);
      expect(await rival.attempts(randomUUID(), { id, limit: 1 })).toEqual([]);
      expect(await numbers({ objectId: 'ada' })).toEqual([3, 1]);
      expect(await numbers({ kind: 'provisioning', feedId: feed.feedId })).toEqual([2, 1]);
      expect(await numbers({ from: at })).toEqual([3, 2]);
      expect(await numbers({ before: { at, id } })).toEqual([1]);
      const last = attempt(MOST_ATTEMPTS + 2);
      await store.commit(next({ attempts: last.number }), { attempts: [last] });
      expect(await numbers()).toEqual([last.number, 3]);
      clock.time += 1_000;
      expect(await numbers()).toEqual([]);
    });

    it.each([
      ['by the directory', () => rival.purge(tenantId, ['ada'])],
      ['in a commit', () => store.commit(next(), { purged: ['ada'] })],
    ])('clears what is personal of one object when it is purged %s', async (_, purge) => {
      const links = ['ada', 'bo'].map((key) => ({ key, value: 1, personal: 'name' }));
      await store.commit(next(), { links, attempts: [attempt(1), attempt(2, { objectId: 'bo' })] });
      await purge();
      expect(await store.linkPage(feed, '', 9)).toEqual([{ key: 'ada', value: 1 }, links[1]]);
      const attempts = await store.attempts(tenantId, { limit: 9 });
      expect(attempts.map(({ personal }) => personal)).toEqual([{ displayName: 'A' }, undefined]);
    });

    it('drops a feed but for its bare attempts, and a tenant with those too', async () => {
      const changes = {
        entries: range(600).map((n) => entry(`${n}`)),
        links: [{ key: 'a', value: 1 }],
      };
      const stranger = { ...next(), tenantId: randomUUID() };
      await store.commit(stranger, changes);
      await store.commit(feed, { ...changes, attempts: [attempt(1)] });
      await store.addRequest({ ...feed, id: 'r', at: 1, command: { type: 'cycle' } });
      await rival.dropFeed(feed);
      expect(await store.commit(next())).toBe(false);
      const left = [
        store.queue(feed, [0, 9], 1),
        store.linkPage(feed, '', 1),
        store.requests(feed),
      ];
      expect((await Promise.all([...left, store.feeds(tenantId)])).flat()).toEqual([]);
      const attempts = await store.attempts(tenantId, { limit: 9 });
      expect(attempts.map(({ personal }) => personal)).toEqual([undefined]);
      await rival.dropTenant(tenantId);
      expect(await numbers()).toEqual([]);
      expect(await store.queue(stranger, [0, 9], 999)).toHaveLength(600);
    });

    it('keeps requests in order until a commit removes them, and tells of new ones', async () => {
      const told: string[] = [];
      onTestFinished(store.watchRequests((id) => told.push(id)));
      const ids: string[] = [];
      // A watch takes a moment to begin.
      await vi.waitFor(async () => {
        const id = randomUUID();
        await store.addRequest({ ...feed, id, at: ids.push(id), command: { type: 'resume' } });
        expect(told).toContain(tenantId);
      }, 30_000);
      await store.commit(next(), { removedRequests: ids.slice(0, 1) });
      expect((await rival.requests(feed)).map(({ id }) => id)).toEqual(ids.slice(1));
    });

    it('ends a lease only at the beat that was seen, and never renews an ended one', async () => {
      const lease = (beat: number) => ({ id: tenantId, host: 'h', pid: 1, beat, renewedAt: beat });
      expect([await store.renewLease(lease(1)), await rival.renewLease(lease(1))]).toEqual([
        true,
        false,
      ]);
      expect(await store.renewLease(lease(2))).toBe(true);
      await rival.endLease(tenantId, 1);
      expect(await rival.leases()).toContainEqual(lease(2));
      await rival.endLease(tenantId, 2);
      expect(await store.renewLease(lease(3))).toBe(false);
    });

    it('finds the feeds in the directory, and hears of commits that change them', async () => {
      const directory = subject.stores.directory!;
      const told: LogCommit[] = [];
      onTestFinished(directory.watch((commit) => told.push(commit)));
      const JOB = 'synchronizationJob';
      let expected = 0;
      const append = (objecttype: string, changes: Change[] = []) => {
        const happened: any = { type: 'GroupUpdated', subject: 's', objecttype, data: {} };
        const origin = {
          id: randomUUID(),
          tenant: tenantId,
          epoch: 'e',
          actor: '',
          correlationid: '',
        };
        const time = new Date(clock.time).toISOString();
        const events = [place(happened, { ...origin, time, position: expected + 1 })];
        return directory.append([
          { log: tenantId, epoch: 'e', expected: expected++, events, changes },
        ]);
      };
      const put = (id: string, objectType: string) =>
        ({ kind: 'put', object: { id, objectType } }) as Change;
      await vi.waitFor(async () => {
        await append('group', [put('group', 'group')]);
        expect(told).toContainEqual({ log: tenantId, changesFeeds: false });
      }, 30_000);
      await append(JOB, [put('a', JOB), put('b', JOB)]);
      await vi.waitFor(
        () => expect(told).toContainEqual({ log: tenantId, changesFeeds: true }),
        30_000,
      );
      await append(JOB, [{ kind: 'delete', id: 'b' }]);
      expect(await directory.feeds(tenantId)).toEqual([{ tenantId, feedId: 'a' }]);
      expect(await directory.feeds()).toContainEqual({ tenantId, feedId: 'a' });

      const staged = { log: stagedLog(tenantId), epoch: 'restored', expected: 0, events: [] };
      await directory.append([{ ...staged, changes: [put('c', JOB)] }]);
      expect(await directory.feeds()).not.toContainEqual(expect.objectContaining({ feedId: 'c' }));
      await directory.promote(tenantId, 'restored', []);
      expect(await directory.feeds(tenantId)).toEqual([{ tenantId, feedId: 'c' }]);
      await vi.waitFor(
        () => expect(told.filter((t) => t.log === tenantId && t.changesFeeds)).toHaveLength(3),
        30_000,
      );
      await directory.append([], [tenantId]);
      expect(await directory.feeds()).not.toContainEqual({ tenantId, feedId: 'a' });
    });
  });
}
