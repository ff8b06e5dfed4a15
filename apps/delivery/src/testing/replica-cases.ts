import { expect, it } from 'vitest';
import { StoreUnavailableError, type DeliveryStore } from '#storage';
import { deliveryRig, laterAnswer, until, type OpenStores } from './rig.js';

/** The store as a worker sees it that can be cut off from it. */
function severable(store: DeliveryStore) {
  const link = { isCut: false };
  const through = new Proxy(store, {
    get:
      (target: any, name) =>
      (...values: unknown[]) =>
        link.isCut
          ? Promise.reject(new StoreUnavailableError('Cut off.'))
          : target[name](...values),
  });
  return { link, store: through as DeliveryStore };
}

/** Both stores run these. */
export function replicaCases(open?: OpenStores) {
  it('breaks off a request when its lease is lost, before another worker sends the object', async () => {
    const rig = await deliveryRig(open);
    const feed = await rig.createFeed();
    const { link, store } = severable(rig.store);
    const hung = laterAnswer();
    rig.receiver.answer = () => (link.isCut ? 200 : hung.answer);
    rig.startWorker({ store, leaseMs: 2_000 });
    await rig.change('ada');
    await until(() => expect(rig.receiver.ids()).toContain('ada'));
    link.isCut = true;
    const [first] = rig.receiver.received;
    rig.startWorker({ leaseMs: 2_000 });
    await rig.change('ada');

    await until(async () => expect((await rig.status(feed)).state).toBe('current'));
    expect(first).toMatchObject({ isBrokenOff: true, isRepeat: false });
    expect(rig.receiver.received[1]!.isRepeat).toBe(true);
    expect(rig.receiver.received.at(-1)!.payload).toBe(3);
    expect(rig.receiver.overlaps).toEqual([]);
  });

  it('spreads feeds over two workers, and misses nothing as they come and go', async () => {
    const rig = await deliveryRig(open);
    const feeds = [];
    for (let n = 0; n < 24; n++) feeds.push(await rig.createFeed());
    const holders = async () => new Set((await rig.store.feeds()).map(({ holder }) => holder));
    const first = rig.startWorker({ leaseMs: 6_000 });
    await rig.change('ada');
    await until(() => expect(rig.receiver.received).toHaveLength(24));
    rig.startWorker({ leaseMs: 6_000 });
    await rig.change('ada', 'bo');
    await until(async () => expect([...(await holders())].filter(Boolean)).toHaveLength(2));
    await rig.change('ada', 'cy');
    await first.stop();
    await rig.change('ada', 'di');

    for (const feed of feeds) {
      await until(async () => expect((await rig.status(feed)).state).toBe('current'));
      const own = rig.receiver.received.filter(({ feedId }) => feedId === feed.feedId);
      const lastSent = Object.fromEntries(own.map(({ objectId, payload }) => [objectId, payload]));
      expect(lastSent).toEqual({ ada: 30, bo: 27, cy: 29, di: 31 });
    }
    expect(rig.receiver.overlaps).toEqual([]);
  });
}
