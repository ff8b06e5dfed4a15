import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import type { Change, DirectoryEvent } from '#domain';
import { AppendConflictError, stagedLog, type DirectoryStore, type EventRange } from '../index.js';
import { markedLog } from '../contracts/log-marks.js';
import {
  appendOf,
  collect,
  EPOCH,
  eventAt,
  guid,
  member,
  object,
  put,
  range,
  TIME,
  user,
  write,
  type Subject,
} from './fixtures.js';

const claim = (name: string, n: number): Change => ({ kind: 'claim', name, id: guid(n) });
const release = (name: string): Change => ({ kind: 'release', name });

export function directoryContract(subject: Subject) {
  describe('DirectoryStore', () => {
    let store: DirectoryStore, rival: DirectoryStore, log: string, other: string;
    const appendEvents = (events: DirectoryEvent[], changes: Change[] = []) =>
      store.append([{ log, epoch: EPOCH, expected: events[0]!.position - 1, events, changes }]);

    beforeEach(() => {
      [store, rival] = [subject.stores.directory!, subject.rival.directory!];
      [log, other] = [randomUUID(), randomUUID()];
    });

    it('shows an append to every connection, and to no other log', async () => {
      const stored = object('servicePrincipal', 1, {
        displayName: '$where \0 \ud800',
        tokenPolicy: { claims: { 'https://claims.example/a.b': 'mail', $set: 'id' } },
      });
      const append = appendOf(log, 0, [put(stored), claim('$n.1', 1), member(1, 2)], 2);
      await store.append([append, appendOf(other, 0)]);

      expect(await rival.head(log)).toEqual({ log, epoch: EPOCH, position: 2, published: 0 });
      expect(await rival.events(log, { limit: 9 })).toEqual(append.events);
      expect(await rival.objects(log, [guid(1), guid(1), guid(2)])).toEqual([stored]);
      expect(await rival.claimant(log, '$n.1')).toBe(guid(1));
      for (const elsewhere of [other, 'unknown']) {
        expect(await rival.objects(elsewhere, [guid(1)])).toEqual([]);
        expect(await rival.claimant(elsewhere, '$n.1')).toBeUndefined();
        expect(await rival.links(elsewhere, { relation: 'member', to: guid(2) })).toEqual([]);
        expect(await rival.count(elsewhere, { types: ['servicePrincipal'] })).toBe(0);
      }
    });

    it('lists a staged log nowhere, until it takes the place of its log in one step', async () => {
      const deleted = user(2, { deletedDateTime: '1990-01-01T00:00:00.000Z' });
      const staged = { ...appendOf(stagedLog(log), 0, [put(deleted)], 3), epoch: 'staged' };
      await store.append([appendOf(log, 0, [put(user(1))]), staged]);
      const listed = async () =>
        [
          await rival.cut(),
          await rival.heads({ limit: 100_000 }),
          await rival.unpublished(100_000),
          (await rival.headMarks({ limit: 100_000 })).map((mark) => ({ log: markedLog(mark) })),
          await rival.deletedBefore('1991', 100),
        ].map((list) => list.map((each) => each.log).filter((name) => name.includes(log)));
      expect(await listed()).toEqual([[log], [log], [log], [log], []]);

      await expect(store.promote(log, EPOCH, [])).rejects.toThrow(AppendConflictError);
      const late = store.promote(log, 'staged', [appendOf(other, 5)]);
      await expect(late).rejects.toThrow(AppendConflictError);
      expect(await rival.objects(log, [guid(1), guid(2)])).toEqual([user(1)]);

      await store.promote(log, 'staged', [appendOf(other, 0)]);
      expect(await rival.head(log)).toEqual({ log, epoch: 'staged', position: 3, published: 0 });
      expect(await rival.objects(log, [guid(1), guid(2)])).toEqual([deleted]);
      expect(await rival.head(other)).toMatchObject({ position: 1 });
      expect(await listed()).toEqual([[log], [log], [log], [log], [log]]);

      await store.append([staged]);
      await store.append([], [log]);
      expect(await rival.head(stagedLog(log))).toBeUndefined();
    });

    it('cuts all logs at one moment, while appends to two of them go on', async () => {
      const positions = async () => {
        const heads = await rival.cut();
        return [log, other].map((name) => heads.find((head) => head.log === name)?.position);
      };
      for (const at of range(30)) {
        const appended = store.append([appendOf(log, at), appendOf(other, at)]);
        const cuts = await Promise.all(range(4).map(positions));
        for (const [one, another] of cuts) expect(one).toBe(another);
        await appended;
        expect(await positions()).toEqual([at + 1, at + 1]);
      }
      await store.append([], [log]);
      expect(await positions()).toEqual([undefined, 30]);
      expect(await rival.cut()).not.toContainEqual(expect.objectContaining({ log: null }));
    });

    it.each([
      ['a stale position', { expected: 1 }],
      ['a position past the head', { expected: 3 }],
      ['a second creation', { expected: 0 }],
      ['another epoch', { epoch: 'epoch-2' }],
      ['a taken name', { changes: [claim('taken', 2)] }],
      ['a taken name that it then releases', { changes: [claim('taken', 2), release('taken')] }],
      ['one name claimed twice', { changes: [claim('new', 2), claim('new', 3)] }],
    ])('stores nothing of any log for %s', async (_, fault) => {
      const doomed = randomUUID();
      await store.append([appendOf(log, 0, [claim('taken', 1)], 2), appendOf(doomed, 0)]);
      const appends = [appendOf(other, 0, [put(user(1))]), { ...appendOf(log, 2), ...fault }];
      await expect(store.append(appends, [doomed])).rejects.toThrow(AppendConflictError);
      expect(await store.head(other)).toBeUndefined();
      expect(await store.objects(other, [guid(1)])).toEqual([]);
      expect((await store.head(log))?.position).toBe(2);
      expect((await store.head(doomed))?.position).toBe(1);
      expect(await store.claimant(log, 'taken')).toBe(guid(1));
    });

    it('lets one of many racing writers have each position, and spares their neighbours', async () => {
      for (const expected of range(3)) {
        const racers = range(8).map((n) =>
          (n % 2 ? store : rival).append([appendOf(log, expected, [claim(`${expected}`, n)])]),
        );
        const neighbour = store.append([appendOf(other, expected)]);
        const results = await Promise.allSettled(racers);
        await neighbour;
        const winner = results.findIndex(({ status }) => status === 'fulfilled');
        const reasons = results.flatMap((result) => ('reason' in result ? [result.reason] : []));
        expect(reasons).toEqual(range(7).map(() => expect.any(AppendConflictError)));
        expect(await store.claimant(log, `${expected}`)).toBe(guid(winner));
      }
      expect((await store.events(log, { limit: 9 })).map((e) => e.position)).toEqual([1, 2, 3]);
    });

    it('reads many names at once, and stores what is known to be absent like anything else', async () => {
      await write(store, log, [put(user(1)), claim('a', 1)]);
      const moved = [1, 2].map((n) => user(n, { city: 'Ys' }));
      const changes = [put(user(2)), ...moved.map(put), claim('b', 2), claim('c', 2), release('c')];
      const absent = { ids: new Set([guid(2)]), names: new Set(['b', 'c']) };
      await store.append([{ ...appendOf(log, 1, changes), absent }]);
      expect((await rival.query(log, { types: ['user'], limit: 9 })).objects).toEqual(moved);
      const holders = [guid(2), undefined, guid(1), guid(2)];
      expect(await rival.claimants(log, ['b', 'c', 'a', 'b'])).toEqual(holders);
      expect(await rival.claimants(other, ['a'])).toEqual([undefined]);
      const mistaken = { ...appendOf(log, 2, [claim('b', 1)]), absent };
      await expect(store.append([mistaken])).rejects.toThrow(AppendConflictError);
    });

    it('applies changes in order', async () => {
      const unlink = (n: number) => ({ ...member(1, n), kind: 'unlink' }) as Change;
      await write(store, log, [claim('a', 1), claim('b', 1), put(user(3)), member(1, 2)]);
      await write(store, log, [
        ...[release('a'), claim('a', 2), claim('b', 1), claim('c', 1), release('c')],
        ...[put(user(1)), put(user(1, { city: 'Ys' })), put(user(2))],
        ...[2, 3].map((n): Change => ({ kind: 'delete', id: guid(n) })),
        ...[put(user(3)), member(1, 3), member(9, 1)],
        { kind: 'unlinkAll', from: guid(1) },
        ...[member(1, 4), unlink(4), unlink(5), member(1, 5), member(1, 5)],
      ]);
      const state = await collect(store.scan(log));
      expect(state).toHaveLength(6);
      expect(state).toEqual(
        expect.arrayContaining([
          { kind: 'object', object: user(1, { city: 'Ys' }) },
          { kind: 'object', object: user(3) },
          ...[member(1, 5), member(9, 1), claim('a', 2), claim('b', 1)],
        ]),
      );
    });

    it('finds links by either end or both', async () => {
      const owner = { relation: 'owner', from: guid(1), to: guid(2) } as const;
      await write(store, log, [member(1, 2), member(1, 3), member(4, 2)]);
      await write(store, log, [{ kind: 'link', link: owner }]);
      const pairs = async (ends: any) =>
        (await store.links(log, { relation: 'member', ...ends }))
          .map(({ from, to }) => `${from.at(-1)}>${to.at(-1)}`)
          .sort();
      expect(await pairs({ from: guid(1) })).toEqual(['1>2', '1>3']);
      expect(await pairs({ to: guid(2) })).toEqual(['1>2', '4>2']);
      expect(await pairs({ from: guid(4), to: guid(3) })).toEqual([]);
      expect(await store.links(log, owner)).toEqual([owner]);
    });

    it('reads events by range, object and type, and measures a backlog', async () => {
      const at = (position: number) => Date.parse(TIME) + position;
      await appendEvents(
        range(6, 1).map((n) =>
          eventAt(log, n, {
            subject: guid(n % 2),
            objecttype: n > 4 ? 'group' : 'user',
            time: new Date(at(n)).toISOString(),
          }),
        ),
      );
      const positions = async (wanted: Partial<EventRange>) =>
        (await store.events(log, { limit: 9, ...wanted })).map(({ position }) => position);
      expect(await positions({ after: 2, before: 5 })).toEqual([3, 4]);
      expect(await positions({ descending: true, limit: 2 })).toEqual([6, 5]);
      expect(await positions({ limit: 0 })).toEqual([]);
      expect(await positions({ objectId: guid(1), after: 1 })).toEqual([3, 5]);
      expect(await positions({ objectType: 'group' })).toEqual([5, 6]);
      expect(await positions({ objectType: 'user', objectId: guid(0) })).toEqual([2, 4]);
      expect(await store.backlog(log, 1, at(4))).toEqual({ oldestAt: at(2), older: 2 });
      expect(await store.backlog(log, 6, at(9))).toEqual({ oldestAt: undefined, older: 0 });
    });

    it('reads the events that link to an object', async () => {
      const [id, other] = [guid(8), guid(9)];
      const payloads = [
        { id, objectType: 'user' },
        { id: other, objectType: 'user' },
        { id: other, principalId: id },
        { references: { assignments: [{ principalId: id }] } },
        { description: `"id":"${id}"` },
        { clientId: id, resourceId: other },
      ];
      await appendEvents(payloads.map((data, index) => eventAt(log, index + 1, { data } as any)));
      const found = await store.events(log, { linkedTo: id, descending: true, limit: 9 });
      expect(found.map(({ position }) => position)).toEqual([6, 3, 1]);
    });

    it("blanks one object's events, those of the same append included", async () => {
      const events = [1, 2, 1].map((n, index) => eventAt(log, index + 1, { subject: guid(n) }));
      await appendEvents(events.slice(0, 2));
      await appendEvents(events.slice(2), [{ kind: 'blankEvents', id: guid(1) }]);
      const blank = { data: {}, blanked: true };
      expect(await store.events(log, { limit: 9 })).toEqual([
        { ...events[0], ...blank },
        events[1],
        { ...events[2], ...blank },
      ]);
    });

    it('moves the published mark only forward, within the epoch', async () => {
      const waiting = async () => (await rival.unpublished(999)).find((head) => head.log === log);
      await store.append([appendOf(log, 0, [], 3)]);
      await store.markPublished(log, EPOCH, 2);
      await store.markPublished(log, EPOCH, 1);
      await store.markPublished(log, 'epoch-0', 3);
      expect(await waiting()).toEqual({ log, epoch: EPOCH, position: 3, published: 2 });
      await store.markPublished(log, EPOCH, 3);
      expect(await waiting()).toBeUndefined();
      for (const position of range(10, 3)) {
        const append = store.append([appendOf(log, position)]);
        await Promise.all([append, rival.markPublished(log, EPOCH, position)]);
        expect(await waiting()).toMatchObject({ position: position + 1, published: position });
      }
    });

    it('moves the flush mark only forward, within the epoch', async () => {
      await store.append([appendOf(log, 0, [], 3)]);
      expect(await rival.flushedThrough(log, EPOCH)).toBe(0);
      await store.markFlushed(log, EPOCH, 2);
      await store.markFlushed(log, EPOCH, 1);
      await store.markFlushed(log, 'epoch-0', 3);
      await store.append([appendOf(log, 3)]);
      expect(await rival.flushedThrough(log, EPOCH)).toBe(2);
      expect(await rival.flushedThrough(log, 'epoch-0')).toBe(0);
    });

    it('pages through heads by name', async () => {
      await store.append(['zc', 'za', 'zb'].map((name) => appendOf(name, 0)));
      const heads = await store.heads({ after: 'za', limit: 1 });
      expect(heads).toEqual([{ log: 'zb', epoch: EPOCH, position: 1, published: 0 }]);
      const marks = await store.headMarks({ after: 'za', limit: 2 });
      expect(marks).toEqual([`zb ${EPOCH} 1`, `zc ${EPOCH} 1`]);
    });

    it('finds items deleted before a time, in logs that still exist', async () => {
      const deleted = (n: number) =>
        put(user(n, { deletedDateTime: `200${n}-01-01T00:00:00.000Z` }));
      await write(store, log, [deleted(1), deleted(2), deleted(5), put(user(2))]);
      await write(store, other, [deleted(0)]);
      await store.append([], [other]);
      expect(await store.deletedBefore('2005-01-01T00:00:00.000Z', 1)).toEqual([
        { log, id: guid(1) },
      ]);
    });

    it('takes thousands of events at once, and shows none of them after a drop', async () => {
      const changes = range(3_000).flatMap((n) => [put(user(n)), claim(`${n}`, n), member(0, n)]);
      await store.append([appendOf(log, 0, changes, 5_000)]);
      expect(await collect(rival.scan(log))).toHaveLength(9_000);
      expect(await rival.events(log, { after: 4_999, limit: 9 })).toHaveLength(1);

      await store.append([appendOf(other, 0)], [log, 'never-existed']);
      expect(await rival.head(log)).toBeUndefined();
      expect(await rival.objects(log, [guid(2_999)])).toEqual([]);
      expect((await rival.unpublished(999)).map((head) => head.log)).not.toContain(log);
      await expect(rival.append([appendOf(log, 5_000)])).rejects.toThrow(AppendConflictError);

      await store.append([appendOf(log, 0, [claim('2999', 1)])]);
      expect(await collect(rival.scan(log))).toEqual([claim('2999', 1)]);
      expect(await rival.count(log, { types: ['user'] })).toBe(0);
      expect(await rival.events(log, { limit: 9 })).toHaveLength(1);
    });
  });
}
