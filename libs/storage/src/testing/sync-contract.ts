import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import type { RowChange } from '#projections';
import type { Checkpoint, InboxEntry, InboxRange, SyncStore } from '../index.js';
import { PORTION_CHARACTERS } from '../portion.js';
import { collect, EPOCH, eventAt, guid, range, user, type Subject } from './fixtures.js';

export function checkpointOf(log: string, version: number, overrides: Partial<Checkpoint> = {}) {
  const counts = { received: 0, waiting: 0, flushThrough: 0 };
  const base = { log, epoch: EPOCH, version, generation: 'g1', paused: false, retired: [] };
  return { ...base, ...counts, ...overrides } satisfies Checkpoint;
}

export function putRow(owner: string, slot: string, key: string, value: any = null) {
  return { kind: 'put', row: { owner, slot, key, value } } satisfies RowChange;
}

export function syncContract(subject: Subject) {
  describe('SyncStore', () => {
    let store: SyncStore, rival: SyncStore, log: string;
    const at = (version: number, overrides?: Partial<Checkpoint>) =>
      checkpointOf(log, version, overrides);
    const entry = (position: number, dueAt: number, delayed = true): InboxEntry => ({
      event: eventAt(log, position, { subject: guid(position % 2) }),
      dueAt,
      delayed,
      receivedAt: 1,
    });
    const receipt = (position: number) => ({
      position,
      objectId: guid(1),
      receivedAt: 1,
      dueAt: 2,
      appliedAt: 3,
    });
    const positions = async (wanted: Partial<InboxRange> = {}) =>
      (await rival.inbox(log, { limit: 99, ...wanted })).map(({ event }) => event.position);
    const slots = async (generation = 'g1') =>
      (await collect(rival.scanRows(log, generation))).map((row) => row.owner + row.slot).sort();

    beforeEach(() => {
      [store, rival, log] = [subject.stores.sync, subject.rival.sync, randomUUID()];
    });

    it('ends a read of large entries or rows by its size', async () => {
      const notes = 'x'.repeat(PORTION_CHARACTERS / 2);
      const enqueue = range(4, 1).map((n) => ({ ...entry(n, 5), notes }));
      const keys = range(4, 1).map(String);
      const rows = keys.map((key) => putRow(key, 'object', key, { notes }));
      await store.commit({ checkpoint: at(1), enqueue, rows });
      const page = async (wanted: Partial<InboxRange>) => {
        const { entries, isFull } = await rival.inboxPage(log, { limit: 99, ...wanted });
        return [entries.map(({ event }) => event.position), isFull];
      };
      expect(await page({ objectIds: [guid(0), guid(1)] })).toEqual([[1, 2, 3], true]);
      expect(await page({ due: { now: 5, paused: false, through: 0 } })).toEqual([[1, 2, 3], true]);
      expect(await page({ after: 3 })).toEqual([[4], false]);
      const portion = async (wanted: string[]) => {
        const found = await rival.rowPortion(log, 'g1', wanted);
        return [found.rows.length, found.isFull];
      };
      expect(await portion(keys)).toEqual([3, true]);
      expect(await portion(['1', 'absent'])).toEqual([1, false]);
    });

    it('lets one of many racing workers commit each version, whole', async () => {
      for (const version of range(3, 1)) {
        const results = await Promise.all(
          range(6).map((n) =>
            (n % 2 ? store : rival).commit({
              checkpoint: at(version, { received: n }),
              rows: [putRow(`${version}`, `${n}`, `k${version}`)],
              enqueue: [entry(version * 10 + n, 0)],
            }),
          ),
        );
        const winner = results.indexOf(true);
        expect(results.filter(Boolean)).toHaveLength(1);
        expect(await rival.checkpoint(log)).toEqual(at(version, { received: winner }));
        expect(await rival.rows(log, 'g1', [`k${version}`])).toMatchObject([{ slot: `${winner}` }]);
        expect(await positions({ after: version * 10 - 1 })).toEqual([version * 10 + winner]);
      }
      expect(await store.commit({ checkpoint: at(5) })).toBe(false);
      expect(await store.commit({ checkpoint: checkpointOf('absent', 2) })).toBe(false);
    });

    it('applies row changes in order, to one generation of one log', async () => {
      const value = user(1, { claims: { 'https://claims.example/a.b': '$x' } });
      const before = [putRow('a', '1', 'k'), putRow('b', '1', 'k'), putRow('c', '1', 'old')];
      await store.commit({ checkpoint: at(1), rows: before });
      await store.commit({
        checkpoint: at(2),
        rows: [
          putRow('a', '2', 'k'),
          { kind: 'deleteAll', owner: 'a' },
          putRow('a', '3', 'k'),
          putRow('b', '1', 'k'),
          { kind: 'delete', owner: 'b', slot: '1' },
          putRow('c', '1', '$new', value),
        ],
      });
      expect(await slots()).toEqual(['a3', 'c1']);
      expect(await rival.rows(log, 'g1', ['$new'])).toEqual([putRow('c', '1', '$new', value).row]);
      expect(await rival.rows(log, 'g1', ['k', 'k', 'old', '$new'])).toHaveLength(2);
      expect(await rival.rows(log, 'g1', [])).toEqual([]);
      expect(await rival.rows(log, 'g2', ['k'])).toEqual([]);
      expect(await rival.rows('other', 'g1', ['k'])).toEqual([]);
    });

    it('selects from the inbox by object, due time, pause and flush', async () => {
      const enqueue = [entry(1, 90), entry(2, 10), entry(3, 99), entry(4, 50), entry(5, 0)];
      await store.commit({ checkpoint: at(1), enqueue });
      const pulled = entry(3, 20, false);
      await store.commit({ checkpoint: at(2), enqueue: [pulled, entry(6, 0)], dequeue: [5, 6] });
      const due = (now: number, paused: boolean, through = 0) => ({
        due: { now, paused, through },
      });

      expect(await rival.inbox(log, { after: 2, limit: 1 })).toEqual([pulled]);
      expect(await positions({ objectIds: [guid(1)] })).toEqual([1, 3]);
      expect(await rival.lastInInbox(log, guid(1))).toEqual({ position: 3, dueAt: pulled.dueAt });
      expect(await rival.lastInInbox('other', guid(1))).toBeUndefined();
      expect(await positions({ objectIds: [] })).toEqual([]);
      expect(await positions(due(20, false))).toEqual([2, 3]);
      expect(await positions(due(20, true))).toEqual([3]);
      expect(await positions(due(20, true, 1))).toEqual([1, 3]);
      expect(await positions({ ...due(50, false, 1), after: 2, limit: 1 })).toEqual([3]);
      expect(await positions({ ...due(20, false), objectIds: [guid(0)] })).toEqual([2]);
      expect(await rival.outlook(log, false)).toEqual({ firstPosition: 1, nextDueAt: 10 });
      expect(await rival.outlook(log, true)).toEqual({ firstPosition: 1, nextDueAt: 20 });
      expect(await rival.outlook('other', false)).toEqual({});
      expect(await rival.countDueBefore(log, 50, false)).toBe(2);
      expect(await rival.countDueBefore(log, 50, true)).toBe(1);
    });

    it('reads a large inbox in order of position', async () => {
      const enqueue = range(2_500, 1).map((position) => entry(position, 5_000 - position));
      await store.commit({ checkpoint: at(1), enqueue });
      const due = (now: number) => ({ due: { now, paused: false, through: 0 }, limit: 2 });
      expect(await positions(due(4_000))).toEqual([1_000, 1_001]);
      expect(await positions(due(2_600))).toEqual([2_400, 2_401]);
    });

    it('empties the inbox and receipts on a reset, before it adds to them', async () => {
      const receipts = [receipt(2), receipt(1)];
      await store.commit({ checkpoint: at(1), enqueue: [entry(1, 0), entry(2, 0)], receipts });
      expect(await rival.receipts(log, guid(1))).toEqual([receipt(1), receipt(2)]);
      await store.commit({ checkpoint: at(2), reset: true, enqueue: [entry(2, 7)] });
      expect(await positions()).toEqual([2]);
      expect(await rival.receipts(log, guid(1))).toEqual([]);
      await store.commit({ checkpoint: at(3), enqueue: [entry(3, 7)] });
      expect(await positions()).toEqual([2, 3]);
    });

    it('builds and drops a generation beside the live one', async () => {
      await store.commit({ checkpoint: at(1), rows: [putRow('a', '1', 'k')] });
      const rows = range(2_500).map((n) => putRow(`${n % 7}`, `${n}`, 'k'));
      await store.writeRows(log, 'g2', rows);
      expect(new Set(await slots('g2')).size).toBe(2_500);
      await store.dropGeneration(log, 'g2');
      expect(await slots('g2')).toEqual([]);
      expect(await slots()).toEqual(['a1']);
    });

    it('drops a log only at its version, and lets it start again', async () => {
      const contents = { rows: [putRow('a', '1', 'k')], enqueue: [entry(1, 0)] };
      await store.commit({ checkpoint: at(1), ...contents, receipts: [receipt(1)] });
      await store.writeRows(log, 'g2', contents.rows);
      expect(await store.dropLog(at(2))).toBe(false);
      expect(await slots()).toEqual(['a1']);
      expect(await store.dropLog(at(1))).toBe(true);
      expect(await rival.checkpoint(log)).toBeUndefined();
      expect(await store.commit({ checkpoint: at(1) })).toBe(true);
      const left = [slots(), slots('g2'), positions(), rival.receipts(log, guid(1))];
      expect(await Promise.all(left)).toEqual([[], [], [], []]);
    });

    it('lists checkpoints by name, and due logs by time', async () => {
      for (const [name, wakeAt] of Object.entries({ '~a': 30, '~b': 10, '~c': 20, '~d': 99 })) {
        await store.commit({ checkpoint: checkpointOf(name, 1, { wakeAt }) });
      }
      await store.commit({ checkpoint: checkpointOf('~c', 2, { wakeAt: undefined }) });
      expect(await rival.dueLogs(30, 9)).toEqual(['~b', '~a']);
      expect(await rival.dueLogs(30, 1)).toEqual(['~b']);
      const listed = await rival.checkpoints({ after: '~a', limit: 2 });
      expect(listed.map((checkpoint) => checkpoint.log)).toEqual(['~b', '~c']);
      await store.commit({ checkpoint: checkpointOf('~b', 2, { epoch: 'e2', received: 12 }) });
      expect(await rival.receivedMarks({ after: '~a', limit: 1 })).toEqual(['~b e2 12']);
      expect(await rival.dueLogs(99, 2 ** 31 - 1)).toEqual(expect.arrayContaining(['~a', '~d']));
    });

    it('tells watchers of stored commits until they stop watching', async () => {
      const seen: number[] = [];
      const stop = store.watch(({ version }) => seen.push(version));
      await store.commit({ checkpoint: at(1) });
      await store.commit({ checkpoint: at(7) });
      stop();
      await store.commit({ checkpoint: at(2) });
      expect(seen).toEqual([1]);
    });

    it("keeps each worker's last report", async () => {
      await store.reportWorker({ id: 'a', lastSeenAt: 1, currentAt: 1 });
      await store.reportWorker({ id: 'b', lastSeenAt: 1 });
      await store.reportWorker({ id: 'a', lastSeenAt: 2 });
      await store.forgetWorker('b');
      expect(await rival.workers()).toEqual([{ id: 'a', lastSeenAt: 2 }]);
    });

    it('keeps the newest 100 rejected messages, each once', async () => {
      const message = (n: number) => ({ at: n, partition: 0, offset: `${n}`, reason: 'Not JSON' });
      for (const n of range(103)) await store.reject(message(n));
      await Promise.all([store, rival].map((each) => each.reject({ ...message(50), at: 999 })));
      expect(await rival.rejected()).toEqual(range(100, 3).reverse().map(message));
    });
  });
}
