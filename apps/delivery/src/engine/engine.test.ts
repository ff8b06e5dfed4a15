import { describe, expect, it } from 'vitest';
import { replicaCases } from '../testing/replica-cases.js';
import { deliveryRig, laterAnswer, until } from '../testing/rig.js';
import { QUARANTINE_MS } from './health.js';
import { CYCLE } from './kind.js';

async function running() {
  const rig = await deliveryRig();
  const feed = await rig.createFeed();
  const worker = rig.startWorker();
  const shows = (expected: object) =>
    until(async () => expect(await rig.status(feed)).toMatchObject(expected));
  const logged = (attempts: number) =>
    until(async () => expect((await rig.store.feed(feed))?.attempts).toBe(attempts));
  await shows({ state: 'current' });
  return { ...rig, feed, worker, shows, logged };
}

describe('following a log', () => {
  it('takes no lease while there is no feed, and sends what followed the creation of one', async () => {
    const rig = await deliveryRig();
    await rig.change('before');
    await rig.startWorker().stop();
    const feed = await rig.createFeed();
    await rig.change('after');
    rig.clock.advance(90_000);
    expect(await rig.store.leases()).toEqual([]);
    expect(await rig.status(feed)).toMatchObject({ state: 'lagging', oldestPendingSeconds: 90 });
    rig.startWorker();
    await until(async () => expect((await rig.status(feed)).state).toBe('current'));
    expect(rig.receiver.ids()).toEqual(['after']);
  });

  it('sends the changes that arrive during a request afterwards, as one', async () => {
    const { receiver, change, shows, store, feed } = await running();
    const first = laterAnswer();
    receiver.answer = () => first.answer;
    await change('ada');
    await until(() => expect(receiver.received).toHaveLength(1));
    await change('ada');
    await change('ada');
    await until(async () => expect((await store.feed(feed))?.position).toBe(4));
    first.give(200);
    await shows({ state: 'current', pending: 0 });
    expect(receiver.received.map(({ payload }) => payload)).toEqual([2, 4]);
    expect(receiver.overlaps).toEqual([]);
  });

  it('skips no event when a kind throws, and shows nothing of what it threw', async () => {
    const { receiver, change, shows, kind, clock } = await running();
    const { changes } = kind;
    kind.changes = () => Promise.reject(new Error('a secret'));
    await change('ada');
    await shows({ state: 'retrying', lastError: expect.stringMatching(/^Delivery failed/) });
    kind.changes = changes;
    clock.advance(1);
    await shows({ state: 'current', lastError: null });
    expect(receiver.ids()).toEqual(['ada']);
  });

  it('wakes a kind at the time that it asked for', async () => {
    const { receiver, change, shows, kind, clock } = await running();
    kind.changes = async () => ({ wakeAt: clock.now() + 3_600_000 });
    kind.wake = async () => ({ work: [{ objectId: `at ${clock.now()}` }] });
    await change('ada');
    await shows({ state: 'current' });
    clock.advance(3_600_000);
    await until(() => expect(receiver.ids()).toEqual([`at ${clock.now()}`]));
  });

  it('begins again when the log has another epoch, or its own store is newer than the feed', async () => {
    const { receiver, directory, tenantId, createFeed, feed, worker, ...rig } = await running();
    await worker.stop();
    await directory.append([], [tenantId]);
    await createFeed(feed.feedId);
    rig.clock.advance(-1);
    await createFeed();
    rig.startWorker();
    await until(() => expect(receiver.ids()).toEqual(['everything', 'everything']));
  });
});

describe('failures', () => {
  it('lets neither a refused object, nor a hanging one, nor a hanging feed hold up others', async () => {
    const { receiver, change, shows, createFeed, status } = await running();
    const [slow, hung] = [await createFeed(), laterAnswer()];
    receiver.answer = ({ feedId, objectId }) => {
      if (feedId === slow.feedId || objectId === 'hangs') return hung.answer;
      return objectId === 'bad' ? 400 : 200;
    };
    await change('bad', 'hangs', ...Array.from({ length: 30 }, (_, n) => `user${n}`));
    await shows({ state: 'retrying', pending: 2, lastError: 'It answered 400.' });
    await until(async () => expect((await status(slow)).pending).toBe(32));
    hung.give(200);
  });

  it('backs off, but sends a new change at once', async () => {
    const { receiver, change, logged, clock, store, feed } = await running();
    receiver.answer = () => 400;
    await change('ada');
    for (const [index, wait] of [1, 2, 4, 8, 16, 32, 60, 60].entries()) {
      await logged(index + 1);
      const [entry] = await store.queue(feed, [0, 100], 1);
      expect(entry!.dueAt - clock.now()).toBe(wait * 1000);
      clock.advance(wait * 1000);
    }
    await logged(9);
    await change('ada');
    await logged(10);
    expect((await store.feed(feed))?.quarantine).toBeUndefined();
  });

  it('makes the whole feed wait for a Retry-After', async () => {
    const { receiver, change, shows, clock } = await running();
    const times: number[] = [];
    receiver.answer = () => (times.push(clock.now()) === 1 ? [429, '120'] : 200);
    await change('ada');
    await shows({ nextTryAt: '2030-01-01T00:02:00.000Z' });
    clock.advance(119_000);
    await change('bo');
    await shows({ pending: 2, oldestPendingSeconds: 119 });
    clock.advance(1_000);
    await shows({ state: 'current' });
    expect(times.map((time) => time - times[0]!)).toEqual([0, 120_000, 120_000]);
  });

  it('goes into quarantine after five minutes, and resumes where it stopped', async () => {
    const { receiver, change, shows, logged, clock } = await running();
    receiver.answer = () => 503;
    await change('ada');
    for (let attempts = 1; attempts <= 5; attempts++) {
      await logged(attempts);
      await shows({ state: 'retrying' });
      clock.advance(60_000);
    }
    await shows({ state: 'quarantine', pending: 1, lastError: 'It answered 503.' });
    receiver.answer = () => 200;
    clock.advance(QUARANTINE_MS);
    await shows({ state: 'current', lastError: null, nextTryAt: null });
  });

  it('sends nothing after bad credentials until it is resumed, also across a restart', async () => {
    const { receiver, change, shows, clock, control, feed, ...rig } = await running();
    receiver.answer = () => 401;
    await change('ada');
    await shows({ state: 'quarantine' });
    await rig.worker.stop();
    rig.startWorker();
    await change('bo');
    await until(async () => expect((await rig.store.feed(feed))?.pending).toBe(2));
    expect(receiver.ids()).toEqual(['ada']);
    receiver.answer = () => 200;
    clock.advance(1);
    await control.ask(feed, { type: 'resume' });
    await shows({ state: 'current' });
    expect(receiver.ids().sort()).toEqual(['ada', 'ada', 'bo']);
  });
});

describe('cycles and requests', () => {
  it('resumes a cycle at its page in another worker, and sends later phases last', async () => {
    const { receiver, kind, control, feed, shows, worker, store, startWorker } = await running();
    const pages: number[] = [];
    let isBroken = true;
    kind.scan = async (_context, { input }, cursor = 0) => {
      const page = cursor as number;
      if (page === 2 && isBroken) throw new Error('Not now.');
      pages.push(page);
      const work = [0, 1].map((phase) => ({ objectId: `${input as string}${page}`, phase }));
      return { work, next: page < 3 ? page + 1 : undefined };
    };
    await control.ask(feed, { type: 'cycle', input: 'user' });
    await until(() => expect(receiver.received).toHaveLength(2));
    await worker.stop();
    isBroken = false;
    startWorker();
    await shows({ state: 'current' });
    expect(pages).toEqual([0, 1, 2, 3]);
    expect(receiver.received.map(({ phase }) => phase)).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
    await until(async () =>
      expect((await store.feed(feed))?.cycle).toMatchObject({
        sent: 8,
        endedAt: expect.any(Number),
      }),
    );
  });

  it('sends a change before what a cycle has listed', async () => {
    const { receiver, kind, control, feed, shows, change, store } = await running();
    const first = laterAnswer();
    receiver.answer = () => first.answer;
    kind.scan = async () => ({
      work: Array.from({ length: 60 }, (_, n) => ({ objectId: `u${n}` })),
    });
    await control.ask(feed, { type: 'cycle' });
    await until(() => expect(receiver.received).toHaveLength(8));
    await change('leaver');
    await until(async () => expect((await store.feed(feed))?.pending).toBe(61));
    first.give(200);
    await shows({ state: 'current' });
    expect(receiver.ids().indexOf('leaver')).toBeLessThan(24);
  });

  it('stays held until it is approved, but sends on demand meanwhile', async () => {
    const { receiver, kind, control, feed, shows, store, clock, worker, startWorker } =
      await running();
    const { send } = kind;
    kind.scan = async (_context, { name }) => ({ work: [{ objectId: name }] });
    kind.send = async (context, delivery) =>
      delivery.onDemand || context.state.approvedAt !== undefined
        ? send(context, delivery)
        : { status: 'hold', reason: 'Too many.' };
    await control.ask(feed, { type: 'cycle' });
    await shows({ state: 'held', holdReason: 'Too many.', pending: 1 });
    await control.ask(feed, { type: 'resume' });
    const attempt = await control.sendNow(feed, { objectId: 'ada' });
    expect(attempt).toMatchObject({ objectId: 'ada', status: 'success', action: 'update' });
    await shows({ state: 'held' });
    await worker.stop();
    const approvedAt = clock.now();
    await control.ask(feed, { type: 'resume', approve: true });
    clock.advance(60_000);
    startWorker();
    await shows({ state: 'current' });
    expect(receiver.ids()).toEqual(['ada', CYCLE]);
    expect((await store.feed(feed))?.approvedAt).toBe(approvedAt);
  });

  it('is not held again by a delivery that began before the approval', async () => {
    const { kind, change, control, feed, shows, store } = await running();
    const [early, late] = [laterAnswer(), laterAnswer()];
    const begun: string[] = [];
    kind.send = async ({ state }, { objectId }) => {
      if (state.approvedAt !== undefined) return { status: 'sent' };
      begun.push(objectId);
      await (objectId === 'ada' ? early : late).answer;
      return { status: 'hold', reason: 'Too many.' };
    };
    await change('ada', 'bo');
    await until(async () => expect(begun).toHaveLength(2));
    early.give(200);
    await shows({ state: 'held' });
    await control.ask(feed, { type: 'resume', approve: true });
    await until(async () => expect((await store.feed(feed))?.hold).toBeUndefined());
    late.give(200);
    await shows({ state: 'current', pending: 0 });
  });

  it('forgets its links at a restart only if it is asked to', async () => {
    const { change, control, feed, logged, store } = await running();
    const linked = async () => (await store.linkPage(feed, '', 10)).map(({ key }) => key);
    await change('ada');
    await logged(1);
    await control.ask(feed, { type: 'restart' });
    await logged(2);
    expect(await linked()).toEqual(['ada', 'everything']);
    await control.ask(feed, { type: 'restart', forgetLinks: true });
    await logged(3);
    expect(await linked()).toEqual(['everything']);
  });
});

describe('forgetting', () => {
  it('keeps nothing personal of someone who is purged during a request', async () => {
    const { receiver, change, purge, shows, store, feed, kind, tenantId } = await running();
    const first = laterAnswer();
    receiver.answer = () => first.answer;
    await change('ada');
    await until(() => expect(receiver.received).toHaveLength(1));
    kind.changes = async () => ({});
    await purge('ada');
    await until(async () => expect((await store.feed(feed))?.position).toBe(3));
    first.give(200);
    await shows({ state: 'current' });
    expect(await store.links(feed, ['ada'])).toEqual([{ key: 'ada', value: 'target' }]);
    const attempts = await store.attempts(tenantId, { limit: 9 });
    expect(attempts.map(({ objectId, personal }) => [objectId, personal])).toEqual([
      ['ada', undefined],
    ]);
  });

  it('drops a removed feed, and then a deleted tenant', async () => {
    const { change, store, feed, tenantId, directory, ...rig } = await running();
    const other = await rig.createFeed();
    await change('ada');
    await until(async () => expect(await store.attempts(tenantId, { limit: 9 })).toHaveLength(2));
    await rig.removeFeed(feed.feedId);
    await until(async () => expect(await store.feeds()).toMatchObject([other]));
    expect(await store.linkPage(feed, '', 9)).toEqual([]);
    await directory.append([], [tenantId]);
    await until(async () => expect(await store.feeds()).toEqual([]));
    expect(await store.attempts(tenantId, { limit: 9 })).toEqual([]);
    expect(await store.leases()).toEqual([]);
  });
});

describe('replicas', () => replicaCases());
