import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { hostname } from 'node:os';
import type { Clock } from '#domain';
import { BackgroundLoop, type Logger } from '#platform';
import type { DeliveryStore } from '#storage';

/** Another worker may end a lease that it has seen unrenewed for this long. */
export const LEASE_MS = 10_000;
/** The holder stops at this share of that time, so that it is silent before another begins. */
const TRUSTED_SHARE = 0.8;
const RENEWALS = 6;

/**
 * A worker's right to send for the feeds that name it. Both sides time it on their own monotonic
 * clocks, so it needs no agreement on the time of day. Once lost, it never comes back.
 */
export class Lease {
  readonly id = randomUUID();
  private readonly ending = new AbortController();
  /** It is aborted when the lease is lost. */
  readonly signal: AbortSignal = this.ending.signal;
  private readonly renewals: BackgroundLoop;
  private beat = 0;
  private validUntil = -Infinity;
  private expiry: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: DeliveryStore,
    private readonly clock: Clock,
    logger: Logger,
    private readonly lengthMs: number,
  ) {
    setMaxListeners(0, this.signal);
    this.renewals = new BackgroundLoop('delivery-lease', logger, async () => {
      await this.renew();
      return lengthMs / RENEWALS;
    });
  }

  /** After a stall the timer may not have fired yet, so this reads the time itself. */
  get isValid(): boolean {
    return !this.signal.aborted && performance.now() < this.validUntil;
  }

  async take(): Promise<void> {
    await this.renew();
    this.renewals.start();
  }

  /** The caller has stopped sending. Others may then take its feeds at once. */
  async end(): Promise<void> {
    this.ending.abort();
    await this.renewals.stop();
    clearTimeout(this.expiry);
    // If the store is down, the lease runs out by itself.
    await this.store.endLease(this.id, this.beat + 1).catch(() => undefined);
  }

  private async renew(): Promise<void> {
    if (this.beat > 0 && !this.isValid) return this.ending.abort();
    const renewalStart = performance.now();
    const holder = { id: this.id, host: hostname(), pid: process.pid };
    const lease = { ...holder, beat: this.beat + 1, renewedAt: this.clock.now() };
    if (!(await this.store.renewLease(lease))) return this.ending.abort();
    this.beat++;
    this.validUntil = renewalStart + this.lengthMs * TRUSTED_SHARE;
    clearTimeout(this.expiry);
    this.expiry = setTimeout(() => this.ending.abort(), this.validUntil - performance.now());
  }
}
