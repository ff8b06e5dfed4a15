import { setTimeout as delay } from 'node:timers/promises';
import { MetadataError, type Metadata } from '#federation';

export interface MetadataCacheOptions {
  readonly load: () => Promise<Metadata>;
  readonly now: () => Date;
  readonly refreshIntervalMs: number;
  readonly minRefreshIntervalMs: number;
  readonly onRefreshError: ((error: Error) => void) | undefined;
}

const RETRY_AFTER_FAILURE_MS = 30_000;
const MAX_WAITING = 1_000;

/** The last good metadata. It refreshes when used, so it needs no timer and no closing. */
export class MetadataCache {
  readonly #options: MetadataCacheOptions;
  #lastGood: Metadata | undefined;
  #staleAt = 0;
  #running: Promise<Metadata> | undefined;
  #queued: Promise<Metadata> | undefined;
  #mayStart: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(options: MetadataCacheOptions) {
    this.#options = options;
  }

  /** A stale copy is refreshed first, or an idle app would trust a retired key once more. */
  async current(): Promise<Metadata> {
    if (this.#lastGood && this.#options.now().getTime() < this.#staleAt) return this.#lastGood;
    try {
      return await (this.#running ?? this.refresh());
    } catch (error) {
      if (this.#lastGood) return this.#lastGood;
      throw error;
    }
  }

  /**
   * Metadata from a fetch that starts after this call. Fetches are spaced out and shared, and a
   * caller waits its turn instead of being refused: junk tokens can delay a rollover, not hide it.
   */
  async refresh(): Promise<Metadata> {
    if (this.#waiting >= MAX_WAITING) {
      throw new MetadataError('unreachable', 'Too many requests are waiting for metadata.');
    }
    this.#queued ??= this.#mayStart.then(() => {
      this.#queued = undefined;
      this.#running = this.#fetch().finally(() => (this.#running = undefined));
      const pause = delay(this.#options.minRefreshIntervalMs);
      this.#mayStart = Promise.allSettled([this.#running, pause]);
      return this.#running;
    });
    this.#waiting++;
    return this.#queued.finally(() => this.#waiting--);
  }

  async #fetch(): Promise<Metadata> {
    const { load, now, refreshIntervalMs, onRefreshError } = this.#options;
    try {
      this.#lastGood = await load();
      this.#staleAt = now().getTime() + refreshIntervalMs;
      return this.#lastGood;
    } catch (error) {
      const retryAt = now().getTime() + Math.min(RETRY_AFTER_FAILURE_MS, refreshIntervalMs);
      this.#staleAt = Math.max(this.#staleAt, retryAt);
      onRefreshError?.(error as Error);
      throw error;
    }
  }
}
