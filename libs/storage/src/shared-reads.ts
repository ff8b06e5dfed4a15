import { setImmediate as nextTurn } from 'node:timers/promises';

/** A read waits at most this long for the one before it, so that an outage is not waited out twice. */
const LONGEST_WAIT_MS = 10;

function settlingOf(read: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(end, LONGEST_WAIT_MS);
    read.then(end, end);
  });
}

/**
 * Requests that want the same thing in one turn of the event loop, or while an earlier read of it is
 * under way, share one read. This is not a cache: no request joins a read that has begun, so each
 * sees all earlier writes.
 */
export class SharedReads<Key, Value> {
  private readonly waiting = new Map<Key, Promise<Value>>();
  private readonly underWay = new Map<Key, Promise<Value>>();

  constructor(private readonly read: (key: Key) => Promise<Value>) {}

  get(key: Key): Promise<Value> {
    let value = this.waiting.get(key);
    if (!value) this.waiting.set(key, (value = this.readSoon(key)));
    return value;
  }

  private async readSoon(key: Key): Promise<Value> {
    await nextTurn();
    const earlier = this.underWay.get(key);
    if (earlier) await settlingOf(earlier);
    this.waiting.delete(key);
    const value = this.read(key);
    this.underWay.set(key, value);
    try {
      return await value;
    } finally {
      if (this.underWay.get(key) === value) this.underWay.delete(key);
    }
  }
}
