import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { OverloadedError, type Clock } from '#domain';
import type { Attempt, DeliveryStore, FeedCommand, FeedKey, Work } from '#storage';

const MOST_REQUESTS = 50;
const POLL_MS = 25;
/** A request to send now is dropped if no worker has taken it up within this time. */
export const ON_DEMAND_MS = 30_000;

/** How the directory asks a feed's worker for something. The request is stored, so it can wait. */
export class FeedControl {
  constructor(
    private readonly store: DeliveryStore,
    private readonly clock: Clock,
  ) {}

  /** The caller has checked that the feed exists. Returns the request's id. */
  async ask({ tenantId, feedId }: FeedKey, command: FeedCommand): Promise<string> {
    const waiting = await this.store.requests({ tenantId, feedId });
    const last = waiting.at(-1);
    const isRepeat = JSON.stringify(last?.command) === JSON.stringify(command);
    if (last && isRepeat && command.type !== 'send') return last.id;
    if (waiting.length >= MOST_REQUESTS) {
      throw new OverloadedError(
        'Too many requests are waiting for delivery. Check that a process runs the delivery role.',
      );
    }
    // The time orders the requests, so no two of them may share one.
    const at = Math.max(this.clock.now(), (last?.at ?? 0) + 1);
    const id = randomUUID();
    await this.store.addRequest({ tenantId, feedId, id, at, command });
    return id;
  }

  /** Has the worker send one object once. Returns its attempt, or nothing if none came in time. */
  async sendNow(key: FeedKey, work: Work, signal?: AbortSignal): Promise<Attempt | undefined> {
    const id = await this.ask(key, { type: 'send', work });
    const deadline = performance.now() + ON_DEMAND_MS;
    for (let wait = POLL_MS; performance.now() < deadline && !signal?.aborted; wait *= 1.2) {
      await sleep(Math.min(wait, 500));
      const [attempt] = await this.store.attempts(key.tenantId, { id, limit: 1 });
      if (attempt) return attempt;
    }
    return undefined;
  }
}
