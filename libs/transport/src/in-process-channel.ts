import { setImmediate as nextTurn } from 'node:timers/promises';
import { backOff } from './backoff.js';
import { SILENT, withoutRepeats, type ChannelLogger } from './channel-logger.js';
import {
  ChannelClosedError,
  EventChannel,
  type BatchHandler,
  type ChannelMessage,
  type PartitionLag,
  type ReceivedMessage,
  type Subscription,
} from './event-channel.js';
import { MAX_BATCH_MESSAGES, offer } from './offer.js';

export interface InProcessChannelOptions {
  /** The most unacknowledged messages that the channel holds. The default is 10,000. */
  readonly capacity?: number;
  /** How long `publish` waits on a subscriber that acknowledges nothing. Default 5,000. */
  readonly publishTimeoutMs?: number;
  readonly logger?: ChannelLogger;
}

/** The channel is also full once its messages have this many characters. */
const MOST_CHARACTERS = 8 * 2 ** 20;

const FULL = 'The event channel is full, and its subscriber is taking nothing.';

/**
 * One partition in memory. As in a Kafka group, one subscriber reads it and others stand by. When
 * it is full, `publish` waits for the subscriber; with none, the oldest messages expire.
 */
export class InProcessChannel extends EventChannel {
  private readonly capacity: number;
  private readonly publishTimeoutMs: number;
  private readonly logger: ChannelLogger;
  private readonly backlog: ReceivedMessage[] = [];
  private readonly subscriptions = new Set<Subscription>();
  private readonly waiters = new Set<() => void>();
  private lastPublish: Promise<unknown> = Promise.resolve();
  private characters = 0;
  private nextOffset = 0;
  private acknowledgedAt = 0;
  private isStuck = false;
  private closed = false;

  constructor(options: InProcessChannelOptions = {}) {
    super();
    this.capacity = options.capacity ?? 10_000;
    this.publishTimeoutMs = options.publishTimeoutMs ?? 5_000;
    this.logger = withoutRepeats(options.logger ?? SILENT);
    if (!Number.isInteger(this.capacity) || this.capacity < 1) {
      throw new RangeError(`capacity must be a positive integer, not ${this.capacity}.`);
    }
  }

  publish(messages: readonly ChannelMessage[]): Promise<void> {
    const calledAt = performance.now();
    const published = this.lastPublish.then(() => this.append(messages, calledAt));
    this.lastPublish = published.catch(() => undefined);
    return published;
  }

  subscribe(handler: BatchHandler): Subscription {
    if (this.closed) throw new ChannelClosedError();
    const stop = new AbortController();
    const subscription: Subscription = {
      close: async () => {
        stop.abort();
        this.wake();
        await finished;
        this.subscriptions.delete(subscription);
        this.wake();
      },
    };
    this.subscriptions.add(subscription);
    const finished = this.consume(subscription, handler, stop.signal);
    return subscription;
  }

  async partitionLag(): Promise<PartitionLag[]> {
    if (this.closed) throw new ChannelClosedError();
    return [{ partition: 0, lag: this.backlog.length }];
  }

  fault(): string | undefined {
    return this.isStuck ? FULL : undefined;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.subscriptions].map((subscription) => subscription.close()));
  }

  private async append(messages: readonly ChannelMessage[], calledAt: number): Promise<void> {
    if (this.closed) throw new ChannelClosedError();
    for (const { key, value } of messages) {
      while (this.isFull) {
        if (this.subscriptions.size > 0) await this.waitForRoom(calledAt);
        else this.removeOldest(1);
      }
      this.backlog.push({ key, value, partition: 0, offset: String(this.nextOffset++) });
      this.characters += value.length;
    }
    this.isStuck = false;
    this.wake();
  }

  private get isFull(): boolean {
    return this.backlog.length >= this.capacity || this.characters >= MOST_CHARACTERS;
  }

  private removeOldest(count: number): void {
    for (const { value } of this.backlog.splice(0, count)) this.characters -= value.length;
  }

  private async waitForRoom(calledAt: number): Promise<void> {
    const waitedMs = performance.now() - Math.max(calledAt, this.acknowledgedAt);
    if (waitedMs >= this.publishTimeoutMs) {
      this.isStuck = true;
      throw new Error(FULL);
    }
    this.wake();
    const timer = setTimeout(() => this.wake(), this.publishTimeoutMs - waitedMs);
    await this.change();
    clearTimeout(timer);
    if (this.closed) throw new ChannelClosedError();
  }

  private async consume(
    subscription: Subscription,
    handler: BatchHandler,
    signal: AbortSignal,
  ): Promise<void> {
    let failures = 0;
    // Yielding before each batch lets messages gather, and keeps a long backlog from starving I/O.
    for (await nextTurn(); !signal.aborted; await nextTurn()) {
      const [reader] = this.subscriptions;
      if (reader !== subscription || this.backlog.length === 0) {
        await this.change();
        continue;
      }
      const batch = this.backlog.slice(0, MAX_BATCH_MESSAGES);
      if (await offer(batch, handler, this.logger)) {
        failures = 0;
        this.removeOldest(batch.length);
        this.acknowledgedAt = performance.now();
        this.wake();
      } else {
        await backOff(failures++, signal);
      }
    }
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiters.add(resolve));
  }

  private wake(): void {
    for (const resolve of this.waiters) resolve();
    this.waiters.clear();
  }
}
