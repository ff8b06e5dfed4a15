import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import type { ExpiringStore, SignInRange, SignInRecord } from '../index.js';
import { range, type Subject } from './fixtures.js';

export function expiringContract(subject: Subject) {
  const { clock } = subject;

  describe('ExpiringStore', () => {
    let store: ExpiringStore, key: string;
    const soon = () => clock.time + 1_000;
    const race = <Result>(call: (racer: ExpiringStore, n: number) => Promise<Result>) =>
      Promise.all(range(12).map((n) => call(n % 2 ? store : subject.rival.expiring, n)));

    beforeEach(() => {
      [store, key] = [subject.stores.expiring, `$${randomUUID()}`];
    });

    it.each([[{ $set: { 'a.b': null } }], ['$text'], [0], [false], [null], [['a', 1]]])(
      'keeps %j until the clock reaches its expiry',
      async (value) => {
        await store.set(key, value, soon());
        clock.time += 999;
        expect(await subject.rival.expiring.get(key)).toEqual(value);
        clock.time += 1;
        expect(await store.get(key)).toBeUndefined();
        expect(await store.take(key)).toBeUndefined();
      },
    );

    it('lists the live entries of a kind, and clears all but the kinds to keep', async () => {
      const keys = [`${key}:a`, `${key}:b:c`, `${key}s:a`, key];
      for (const [n, each] of keys.entries()) await store.set(each, { n }, soon());
      await store.set(`${key}:expired`, {}, clock.time);
      const listed = await subject.rival.expiring.list<{ n: number }>(key);
      expect(listed.map(({ n }) => n).sort()).toEqual([0, 1]);

      await store.clear([`${key}:b`, `${key}s`]);
      const left = await Promise.all(keys.map((each) => store.get(each)));
      expect(left).toEqual([undefined, { n: 1 }, { n: 2 }, undefined]);
      await store.clear([]);
      expect(await store.list(key)).toEqual([]);
    });

    it('lets one caller set an absent or expired key', async () => {
      for (let round = 0; round < 2; round++, clock.time += 1_000) {
        const results = await race((racer, n) => racer.setIfAbsent(key, n, soon()));
        expect(results.filter(Boolean)).toHaveLength(1);
        expect(await store.get(key)).toBe(results.indexOf(true));
      }
    });

    it('lets one caller take a value, and none a deleted one', async () => {
      await store.set(key, 'once', soon());
      expect((await race((racer) => racer.take(key))).filter(Boolean)).toEqual(['once']);
      await store.set(key, 'again', soon());
      await store.delete(key);
      expect(await store.get(key)).toBeUndefined();
    });

    it('tells one caller what a swap replaced, and neither makes nor prolongs an entry', async () => {
      expect(await store.swap(key, '$new')).toBeUndefined();
      expect(await store.get(key)).toBeUndefined();
      await store.set(key, 'old', soon());
      const held = await race((racer) => racer.swap(key, '$new'));
      expect(held.filter((value) => value !== '$new')).toEqual(['old']);
      clock.time += 1_000;
      expect(await store.swap(key, 'late')).toBeUndefined();
      expect(await store.get(key)).toBeUndefined();
    });

    it('loses no increment, renews the expiry, and starts again after it', async () => {
      const counts = await race((racer) => racer.increment(key, 1, soon()));
      expect(counts.sort((a, b) => a - b)).toEqual(range(12, 1));
      clock.time += 999;
      await store.increment(key, -2, soon());
      clock.time += 999;
      expect(await store.get(key)).toBe(10);
      clock.time += 1;
      expect(await store.increment(key, 5, soon())).toBe(5);
      await store.set(key, 7, soon());
      expect(await store.increment(key, 1, soon())).toBe(8);
    });

    it('lists in the order of the keys, up to a limit', async () => {
      for (const n of [3, 1, 4, 2]) await store.set(`${key}:${n}`, { n }, soon() + n * 7 - n * n);
      await store.set(`${key}:0`, { n: 0 }, clock.time);
      expect(await store.list(key, 3)).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
    });
  });

  describe('SignInLog', () => {
    it("keeps each user's latest activity for good, until the user or the tenant is forgotten", async () => {
      const [log, rival] = [subject.stores.signIns, subject.rival.signIns];
      const seen = (userId: string, at: number, tenantId = 'active') =>
        ({ tenantId, userId, kind: 'successful', at, traceId: `t${9 - at}` }) as const;
      const attempt = { ...seen('ada', 1), kind: 'interactive' } as const;
      const began = subject.clock.time;
      await log.noteActivity([]);
      await log.noteActivity([seen('ada', 2), seen('bob', 1), seen('ada', 7, 'active2'), attempt]);
      await rival.noteActivity([seen('ada', 5), seen('ada', 3)]);
      const { kind, ...record } = seen('ada', 5);
      const kept = { ...record, id: 'r', protocol: 'oidc', outcome: 'success' } as const;
      const expiresAt = (subject.clock.time += 1e10) + 1;
      await log.append([{ ...kept, expiresAt, ipAddress: '192.0.2.1' }]);
      const activityOf = async (tenantId: string, ...userIds: string[]) =>
        (await log.activityOf(tenantId, userIds)).sort((a, b) => a.at - b.at);

      expect(await activityOf('active', 'ada', 'nobody')).toEqual([attempt, seen('ada', 5)]);
      expect(await log.beginActivity('active')).toBe(began);
      await log.forgetUser('active', 'ada');
      expect(await activityOf('active', 'ada', 'bob')).toEqual([seen('bob', 1)]);
      expect(await log.recent('active', { limit: 9 })).toEqual([{ ...kept, expiresAt }]);
      await log.forgetTenant('active');
      expect(await activityOf('active', 'bob')).toEqual([]);
      expect(await activityOf('active2', 'ada')).toEqual([seen('ada', 7, 'active2')]);
      expect(await log.beginActivity('active')).toBe(subject.clock.time);
    });

    it("pages one tenant's unexpired records, newest first", async () => {
      const records = range(6).map((n): SignInRecord => ({
        id: `r${n}`,
        tenantId: n === 5 ? 'other' : 'tenant',
        at: n >> 1,
        protocol: 'wsfed',
        outcome: n % 2 ? 'failure' : 'success',
        traceId: 'trace',
        ...(n < 3 && { appId: 'app' }),
        ...(n > 1 && { userId: 'user' }),
        expiresAt: clock.time + n + 1,
      }));
      await subject.stores.signIns.append([]);
      await subject.stores.signIns.append(records.slice(0, 2));
      await subject.stores.signIns.append(records);
      const recent = (wanted: Partial<SignInRange>) =>
        subject.rival.signIns.recent('tenant', { limit: 9, ...wanted });
      const only = (...numbers: number[]) => numbers.map((n) => records[n]);

      expect(await recent({})).toEqual(only(4, 3, 2, 1, 0));
      expect(await recent({ oldestFirst: true, after: records[0], limit: 2 })).toEqual(only(1, 2));
      expect(await recent({ after: records[0], before: records[3] })).toEqual(only(2, 1));
      expect(await recent({ before: records[3], limit: 2 })).toEqual(only(2, 1));
      expect(await recent({ outcome: 'failure' })).toEqual(only(3, 1));
      expect(await recent({ outcome: 'success', appId: 'app' })).toEqual(only(2, 0));
      expect(await recent({ userId: 'user', appId: 'app' })).toEqual(only(2));
      clock.time += 3;
      expect(await recent({})).toEqual(only(4, 3));
    });
  });
}
