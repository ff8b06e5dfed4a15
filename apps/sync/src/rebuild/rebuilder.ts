import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { Inject, Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { Lifecycle, Logger, SETTINGS, type Settings } from '#platform';
import {
  DirectoryStore,
  emptyCheckpoint,
  follows,
  inboxPages,
  SyncStore,
  type Checkpoint,
  type InboxEntry,
  type LogHead,
} from '#storage';
import { LogLocks } from '../log-locks.js';
import { nextVersion, park, retire } from '../next-checkpoint.js';
import { rewriteInbox } from '../rewrite-inbox.js';
import { Generation, ReplayError } from './generation.js';

const LEASE_MS = 20_000;
const RETRY_MS = 2_000;

/** A message may have been damaged on its way. Returns such entries, with the log's own events. */
async function mended(page: readonly InboxEntry[], rows: Generation): Promise<InboxEntry[]> {
  const entries = new Map(page.map((entry) => [entry.event.position, entry]));
  const damaged: InboxEntry[] = [];
  for await (const events of rows.eventsAt([...entries.keys()])) {
    for (const event of events) {
      const entry = entries.get(event.position);
      if (entry && !isDeepStrictEqual(entry.event, event)) damaged.push({ ...entry, event });
    }
  }
  return damaged;
}

/** Replays a log into a new generation while sign-in reads the old one, then swaps them. */
@Injectable()
export class Rebuilder {
  private readonly running = new Map<string, Promise<void>>();
  /** The logs whose rebuild holds their lock, and so must not wait for it to renew its lease. */
  private readonly swapping = new Set<string>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: SyncStore,
    private readonly directory: DirectoryStore,
    private readonly locks: LogLocks,
    private readonly lifecycle: Lifecycle,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** Starts a rebuild in the background, unless some worker is at it. */
  ensure(log: string, checkpoint: Checkpoint | undefined): void {
    if (this.running.has(log) || this.isLeased(checkpoint)) return;
    const work = this.rebuild(log)
      .catch((err: unknown) => this.logger.warn({ tenant: log, err }, 'rebuild failed'))
      .finally(() => this.running.delete(log));
    this.running.set(log, work);
  }

  async settled(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private isLeased(checkpoint: Checkpoint | undefined): boolean {
    return (checkpoint?.rebuild?.leaseUntil ?? 0) > this.clock.now();
  }

  private async rebuild(log: string): Promise<void> {
    const generation = randomUUID();
    const claimed = await this.locks.hold(log, () => this.claim(log, generation));
    if (!claimed) return;
    const { head, fromScratch } = claimed;
    const { store, directory } = this;
    let renewAt = this.clock.now() + LEASE_MS / 4;
    const breathe = async (): Promise<void> => {
      await new Promise(setImmediate);
      this.lifecycle.stopping.throwIfAborted();
      if (this.clock.now() < renewAt || this.swapping.has(log)) return;
      renewAt = this.clock.now() + LEASE_MS / 4;
      await this.amend(log, generation, (current) => this.leased(current, generation));
    };
    const rows = new Generation({ log, epoch: head.epoch, generation, store, directory, breathe });
    try {
      if (fromScratch) await this.startOver(head, rows, generation);
      else await this.swapWhenLevel(log, rows, generation);
      this.logger.info({ tenant: log, events: rows.position }, 'projection rebuilt');
    } catch (error) {
      await this.abandon(log, generation, fromScratch ? error : undefined);
      throw error;
    }
  }

  private async claim(
    log: string,
    generation: string,
  ): Promise<{ head: LogHead; fromScratch: boolean } | undefined> {
    // An epoch that matches nothing, so that no event is taken in before the swap.
    const stored = (await this.store.checkpoint(log)) ?? emptyCheckpoint(log, '');
    const head = await this.directory.head(log);
    if (!head || this.isLeased(stored)) return undefined;
    const fromScratch = !follows(stored, head) || stored.received === 0;
    if (!fromScratch && !stored.rebuild) return undefined;
    const abandoned = stored.rebuild?.generation;
    const retired = abandoned ? retire(stored, abandoned, this.clock.now()) : stored.retired;
    const epoch = fromScratch ? '' : stored.epoch;
    const checkpoint = this.versionOf(this.leased({ ...stored, epoch, retired }, generation));
    return (await this.store.commit({ checkpoint })) ? { head, fromScratch } : undefined;
  }

  private leased(checkpoint: Checkpoint, generation: string): Checkpoint {
    const now = this.clock.now();
    const requestedAt = checkpoint.rebuild?.requestedAt ?? now;
    return { ...checkpoint, rebuild: { requestedAt, generation, leaseUntil: now + LEASE_MS } };
  }

  /** A log with no epoch takes no steps, so only its rebuild wakes it. Any other takes one next. */
  private versionOf(checkpoint: Checkpoint): Checkpoint {
    if (checkpoint.epoch !== '') return nextVersion(checkpoint, 0);
    const wakeAt = checkpoint.rebuild?.leaseUntil;
    return { ...checkpoint, version: checkpoint.version + 1, wakeAt };
  }

  private async swapWhenLevel(log: string, rows: Generation, generation: string): Promise<void> {
    await rewriteInbox(this.store, log, (page) => mended(page, rows));
    let swapped = false;
    while (!swapped) {
      const seen = await this.owned(log, generation);
      await rows.mirror(seen.received, await this.waiting(seen));
      swapped = await this.locks.hold(log, async () => {
        const current = await this.owned(log, generation);
        // A long way to go would keep revocations waiting for the lock.
        if (current.received - rows.position > 500) return false;
        const waiting = await this.waiting(current);
        this.swapping.add(log);
        await rows.mirror(current.received, waiting).finally(() => this.swapping.delete(log));
        const checkpoint = this.versionOf(this.swapped(current, generation));
        return this.store.commit({ checkpoint });
      });
    }
  }

  private async startOver(head: LogHead, rows: Generation, generation: string): Promise<void> {
    const { log, epoch } = head;
    for (let end = head.position; rows.position < end;) {
      await rows.replay(end, this.settings.syncDelay, this.clock.now());
      end = (await this.directory.head(log))?.position ?? end;
      // Under steady writes there is always a little more, which ordinary steps can take.
      if (end - rows.position < 100) break;
    }
    // The log takes no steps before the swap, so its new inbox can be filled a page at a time.
    await this.amend(log, generation, (current) => ({ ...current, waiting: 0 }), { reset: true });
    for await (const enqueue of rows.heldEntries(this.clock.now()))
      await this.amend(log, generation, (current) => current, { enqueue });
    const flushThrough = await this.directory.flushedThrough(log, epoch);
    const progress = { epoch, received: rows.position, waiting: rows.held.size, flushThrough };
    const replace = (current: Checkpoint): Checkpoint => ({
      ...this.swapped(current, generation),
      ...progress,
      syncDelay: rows.tenantDelay,
      parked: undefined,
    });
    await this.amend(log, generation, replace);
  }

  private swapped(current: Checkpoint, generation: string): Checkpoint {
    const retired = retire(current, current.generation, this.clock.now());
    const parked = current.parked && { ...current.parked, retryAt: 0 };
    return { ...current, generation, retired, parked, rebuild: undefined };
  }

  /** Keeps the request, so that it is tried again. */
  private async abandon(log: string, generation: string, cause: unknown): Promise<void> {
    // A swap whose answer was lost may have gone through.
    const stored = await this.store.checkpoint(log);
    if (stored?.generation === generation) return;
    if (stored?.rebuild?.generation === generation) {
      await this.amend(log, generation, (current) => {
        const now = this.clock.now();
        const parked =
          cause instanceof ReplayError ? park(current.parked, cause.failure, now) : current.parked;
        const leaseUntil = Math.max(parked?.retryAt ?? 0, now + RETRY_MS);
        const rebuild = { requestedAt: current.rebuild?.requestedAt ?? now, leaseUntil };
        return { ...current, parked, rebuild };
      });
    }
    await this.store.dropGeneration(log, generation);
  }

  private amend(
    log: string,
    generation: string,
    change: (current: Checkpoint) => Checkpoint,
    extra: { reset?: boolean; enqueue?: InboxEntry[] } = {},
  ): Promise<void> {
    return this.locks.hold(log, async () => {
      for (let committed = false; !committed;) {
        const checkpoint = this.versionOf(change(await this.owned(log, generation)));
        committed = await this.store.commit({ checkpoint, ...extra });
      }
    });
  }

  private async owned(log: string, generation: string): Promise<Checkpoint> {
    const checkpoint = await this.store.checkpoint(log);
    if (checkpoint?.rebuild?.generation === generation) return checkpoint;
    throw new Error('Another worker has taken over the rebuild.');
  }

  /** The inbox's positions. Any that came after the checkpoint was read sort last, and are left out. */
  private async waiting({ log, waiting }: Checkpoint): Promise<Set<number>> {
    const positions = new Set<number>();
    for await (const page of inboxPages(this.store, log, { limit: waiting }))
      for (const { event } of page) positions.add(event.position);
    return positions;
  }
}
