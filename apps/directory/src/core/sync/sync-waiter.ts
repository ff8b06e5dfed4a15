import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { invalid } from '#domain';
import { FairShares } from '#limiter';
import { Lifecycle, SETTINGS, type Settings } from '#platform';
import { DirectoryStore, StoreUnavailableError, SyncStore } from '#storage';
import type { Span } from '../commits/unit-of-work.js';
import { countRemoving } from '../membership/unfinished-rules.js';
import { Relay } from '../relay/relay.js';

const LONGEST_WAIT_SECONDS = 3600;
const FIRST_POLL_MS = 10;
const SLOWEST_POLL_MS = 200;

// A waiting request still counts as in progress, and still holds its body. Once a tenant's waiting
// requests hold this many bytes, its next ones wait only briefly, so that one tenant cannot use up
// what all tenants share.
const TENANT_QUOTA_BYTES = 4 * 2 ** 20;
const LEAST_BYTES = TENANT_QUOTA_BYTES / 256;
const BRIEF_WAIT_MS = 1_000;

/** This many places hold one tenant's whole quota, and some waits of others. */
const PLACES_PAST_ONE_QUOTA = 288;

/** All tenants' waits may take half of the places. With few places, they may take all but a tenth. */
function placesForWaiting(maxRequests: number): number {
  return Math.max(maxRequests / 2, Math.min(PLACES_PAST_ONE_QUOTA, (maxRequests * 9) / 10));
}

/** The request on whose behalf there is a wait. */
export interface Waiting {
  readonly bodyBytes?: number;
  /** Says whether its client has left, which ends the wait. */
  readonly isAbandoned: () => boolean;
}

/** The milliseconds in `Prefer: wait=N`, if the header has that preference. */
export function preferredWait(prefer: string | string[] | undefined): number | undefined {
  const seconds = /(?:^|[,;])\s*wait\s*=\s*"?([^",;\s]*)/i.exec(String(prefer ?? ''))?.[1];
  if (seconds === undefined) return undefined;
  if (!/^\d+(\.\d+)?$/.test(seconds))
    throw invalid('In the Prefer header, wait must be a number of seconds.');
  return Math.min(Number(seconds), LONGEST_WAIT_SECONDS) * 1000;
}

/**
 * Lets a request wait until SYNC has applied its write. A worker in this process wakes the request
 * at once; the progress of a worker in another process is found by polling.
 */
@Injectable()
export class SyncWaiter implements OnApplicationShutdown {
  private readonly sleepers = new Map<string, Set<() => void>>();
  private readonly waitingBytes = new Map<string, number>();
  private readonly places: FairShares;
  private readonly unwatch: () => void;

  constructor(
    @Inject(SETTINGS) settings: Settings,
    private readonly store: SyncStore,
    private readonly lifecycle: Lifecycle,
    private readonly directory: DirectoryStore,
    private readonly relay: Relay,
  ) {
    this.places = new FairShares(placesForWaiting(settings.maxRequests));
    this.unwatch = store.watch(({ log }) => this.sleepers.get(log)?.forEach((wake) => wake()));
  }

  onApplicationShutdown(): void {
    this.unwatch();
  }

  /** Waits for as long as the write asked, and returns the headers that report its progress. */
  async headersFor(
    spans: readonly Span[] | undefined,
    waitMs: number | undefined,
    { bodyBytes = 0, isAbandoned }: Waiting,
  ): Promise<Record<string, string>> {
    if (!spans?.[0]) return {};
    const position = { 'tenantry-position': String(spans[0].to) };
    if (waitMs === undefined) return position;
    const { log } = spans[0];
    const bytes = Math.max(bodyBytes, LEAST_BYTES);
    const overQuota = this.addWaiting(log, bytes) > TENANT_QUOTA_BYTES;
    let isEvicted = false;
    const release = this.places.request(log, 1, () => (isEvicted = true));
    try {
      const applied = await this.applied(
        spans,
        overQuota ? Math.min(waitMs, BRIEF_WAIT_MS) : waitMs,
        () => !release || isEvicted || isAbandoned(),
        (span) => this.checkWithRemovals(span),
      );
      return { ...position, 'tenantry-sync': applied ? 'applied' : 'pending' };
    } finally {
      release?.();
      this.addWaiting(log, -bytes);
    }
  }

  async applied(
    spans: readonly Span[],
    waitMs: number,
    givesUp?: () => boolean,
    checkOf = (span: Span): (() => Promise<boolean>) => this.checkOf(span),
  ): Promise<boolean> {
    const deadline = performance.now() + waitMs;
    for (const span of spans) {
      const left = deadline - performance.now();
      if (!(await this.until(span.log, left, checkOf(span), givesUp))) return false;
    }
    return true;
  }

  /** Waits for `isDone`, which is asked again whenever the log's checkpoint may have moved. */
  async until(
    log: string,
    waitMs: number,
    isDone: () => Promise<boolean>,
    givesUp?: () => boolean,
  ): Promise<boolean> {
    const deadline = performance.now() + waitMs;
    this.relay.hurry();
    for (let poll = FIRST_POLL_MS; ; poll = Math.min(poll * 1.5, SLOWEST_POLL_MS)) {
      try {
        if (await isDone()) return true;
      } catch (error) {
        // The write itself is durable, and must not be reported as failed.
        if (error instanceof StoreUnavailableError) return false;
        throw error;
      }
      const left = deadline - performance.now();
      if (left <= 0 || this.lifecycle.stopping.aborted || givesUp?.()) return false;
      // Long waits wake on the same beat, so that the store can answer them all with one read.
      const rest = poll < SLOWEST_POLL_MS ? poll : poll - (performance.now() % poll);
      await this.sleep(log, Math.min(rest, left));
    }
  }

  private addWaiting(log: string, bytes: number): number {
    const total = (this.waitingBytes.get(log) ?? 0) + bytes;
    if (total > 0) this.waitingBytes.set(log, total);
    else this.waitingBytes.delete(log);
    return total;
  }

  /**
   * A new rule is not live until the members who do not meet it are out, and SYNC knows of that.
   * A write that changed nothing may have repeated such a rule.
   */
  private checkWithRemovals(span: Span): () => Promise<boolean> {
    const isApplied = this.checkOf(span);
    if (!span.leavesRemovals && span.from <= span.to) return isApplied;
    let hasRemovals = span.leavesRemovals ?? false;
    let areApplied: (() => Promise<boolean>) | undefined;
    return async () => {
      if (!areApplied) {
        if ((await countRemoving(this.directory, span.log)) > 0) {
          hasRemovals = true;
          return false;
        }
        const head = hasRemovals ? await this.directory.head(span.log) : undefined;
        const to = head?.position ?? span.to;
        areApplied = this.checkOf({ ...span, from: to + 1, to });
      }
      return (await areApplied()) && isApplied();
    };
  }

  /** Returns a check of whether the span has been applied, which may be asked many times. */
  private checkOf({ log, epoch, from, to }: Span): () => Promise<boolean> {
    let versionSeen: number | undefined;
    return async () => {
      const checkpoint = await this.store.checkpoint(log);
      if (checkpoint?.epoch !== epoch || checkpoint.received < to) return false;
      if (checkpoint.waiting === 0) return true;
      // A write that changed nothing may repeat an earlier revocation. That revocation has been
      // applied unless the log is parked, which means stopped at an event that keeps failing.
      if (from > to) return !checkpoint.parked;
      // The inbox changes only together with the checkpoint's version.
      if (checkpoint.version === versionSeen) return false;
      versionSeen = checkpoint.version;
      const [next] = await this.store.inbox(log, { after: from - 1, limit: 1 });
      return !next || next.event.position > to;
    };
  }

  private sleep(log: string, milliseconds: number): Promise<void> {
    const sleepers = this.sleepers.get(log) ?? new Set();
    this.sleepers.set(log, sleepers);
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        sleepers.delete(wake);
        if (sleepers.size === 0) this.sleepers.delete(log);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      sleepers.add(wake);
    });
  }
}
