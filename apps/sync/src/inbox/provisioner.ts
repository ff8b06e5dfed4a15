import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { giveWay } from '#limiter';
import { Lifecycle } from '#platform';
import {
  DirectoryStore,
  emptyCheckpoint,
  follows,
  SyncStore,
  type Checkpoint,
  type LogHead,
} from '#storage';
import { LogLocks } from '../log-locks.js';
import { retire } from '../next-checkpoint.js';
import { Rebuilder } from '../rebuild/rebuilder.js';
import { PAGE, type Arrival } from '../schedule.js';
import { Step } from './step.js';

/** A log is `behind` while it is replayed from its start, or has more left than one turn allows. */
export type InboxState = 'current' | 'behind';

/** A log with more pages than this to work through gives up its turn, so others are not held up. */
const STEPS_IN_A_TURN = 5;

interface NextEvents {
  readonly next: Arrival[];
  /** They end at a page's limit or by their size, so more may follow. */
  readonly isFull: boolean;
}

interface ProvisioningRequest {
  readonly log: string;
  /** From the channel: in any order, with duplicates and gaps. */
  readonly arrivals: readonly Arrival[];
  /** Also fetch whatever else the log holds. */
  readonly toHead: boolean;
}

/** Brings one log's projection forward, a step at a time. */
@Injectable()
export class Provisioner {
  constructor(
    private readonly store: SyncStore,
    private readonly directory: DirectoryStore,
    private readonly step: Step,
    private readonly rebuilder: Rebuilder,
    private readonly locks: LogLocks,
    private readonly lifecycle: Lifecycle,
    private readonly clock: Clock,
  ) {}

  /**
   * Takes one turn. Unless the log is then `behind`, each event is in the inbox or applied, has
   * turned out not to be in the log, or waits in the log for a parked event.
   */
  receive(log: string, arrivals: readonly Arrival[]): Promise<InboxState> {
    return this.finish({ log, arrivals, toHead: false }, STEPS_IN_A_TURN);
  }

  /** Takes one turn at fetching what the log holds. */
  catchUp(log: string): Promise<InboxState> {
    return this.finish({ log, arrivals: [], toHead: true }, STEPS_IN_A_TURN);
  }

  /** One step only, so that a log with much that is due takes turns with the others. */
  async wake(log: string): Promise<void> {
    await this.locks.hold(log, () => this.advance({ log, arrivals: [], toHead: false }));
  }

  private async finish(request: ProvisioningRequest, mostSteps: number): Promise<InboxState> {
    for (let steps = 0; steps < mostSteps; steps++) {
      const state = await this.locks.hold(request.log, () => this.advance(request));
      if (state) return state;
      this.lifecycle.stopping.throwIfAborted();
      await new Promise(setImmediate);
    }
    return 'behind';
  }

  /** Returns nothing while there is more to do. */
  private async advance({
    log,
    arrivals,
    toHead,
  }: ProvisioningRequest): Promise<InboxState | undefined> {
    await giveWay(log);
    const stored = await this.store.checkpoint(log);
    let checkpoint = stored;
    let target = 0;
    const doubtful = !stored?.received || stored.parked || stored.rebuild;
    if (toHead || doubtful || arrivals.some(({ event }) => event.epoch !== stored.epoch)) {
      const head = await this.directory.head(log);
      if (!head) return !stored || (await this.store.dropLog(stored)) ? 'current' : undefined;
      checkpoint = this.startingPoint(stored, head);
      if (!checkpoint) return this.replayOutOfSight(log, stored);
      if (toHead || checkpoint.received === 0) target = head.position;
    }
    if (!checkpoint) return 'current';
    if (checkpoint.rebuild) this.rebuilder.ensure(log, checkpoint);

    const { next, isFull } = await this.nextEvents(checkpoint, arrivals, target);
    if (checkpoint.received === 0 && isFull && next.length < target) {
      // The log is short, but its events are too large to be replayed in one visible step.
      return this.replayOutOfSight(log, stored);
    }
    if (next.length === 0 && !this.isDue(checkpoint)) return 'current';
    for (const { event } of next) {
      // Before the id can be used again, so that a new tenant never sees the old one's rows.
      if (event.type === 'TenantDeleted' && event.subject !== log)
        await this.finish({ log: event.subject, arrivals: [], toHead: true }, Infinity);
    }
    const reset = stored !== undefined && stored !== checkpoint;
    if (checkpoint.received === 0) checkpoint = await this.withEarlierFlushes(checkpoint);
    const after = await this.step.take({ checkpoint, arrivals: next, reset });
    if (!after || this.isDue(after)) return undefined;
    // The grants that a revocation pulls forward come first, and a parked log applies none.
    if (after.received < checkpoint.received + next.length) return after.parked && 'current';
    return isFull ? undefined : 'current';
  }

  private replayOutOfSight(log: string, stored: Checkpoint | undefined): InboxState {
    this.rebuilder.ensure(log, stored);
    return stored?.parked ? 'current' : 'behind';
  }

  /** A log that is read from its start may have been flushed before its projection was lost. */
  private async withEarlierFlushes(checkpoint: Checkpoint): Promise<Checkpoint> {
    const flushed = await this.directory.flushedThrough(checkpoint.log, checkpoint.epoch);
    return { ...checkpoint, flushThrough: Math.max(checkpoint.flushThrough, flushed) };
  }

  /** A rebuild that is due keeps `wakeAt` in the past until it begins, and is not a step's work. */
  private isDue({ wakeAt = Infinity, rebuild }: Checkpoint): boolean {
    const now = this.clock.now();
    return wakeAt <= now && !(rebuild && (rebuild.leaseUntil ?? 0) <= now);
  }

  /**
   * Nothing, if the log must be replayed out of sight. Replayed in several visible steps, it would
   * for a moment bring back access that a later event revokes.
   */
  private startingPoint(stored: Checkpoint | undefined, head: LogHead): Checkpoint | undefined {
    if (stored && follows(stored, head) && (stored.received > 0 || head.position <= PAGE)) {
      return stored;
    }
    if (head.position > PAGE || stored?.rebuild?.generation) return undefined;
    const fresh = emptyCheckpoint(head.log, head.epoch);
    if (!stored) return fresh;
    const retired = retire(stored, stored.generation, this.clock.now());
    return { ...fresh, version: stored.version, retired };
  }

  /** The next page after the checkpoint: from the channel's messages, and the log for any gap. */
  private async nextEvents(
    { log, epoch, received }: Checkpoint,
    arrivals: readonly Arrival[],
    target: number,
  ): Promise<NextEvents> {
    const offered = new Map<number, Arrival>();
    let last = target;
    for (const arrival of arrivals) {
      if (arrival.event.epoch !== epoch) continue;
      offered.set(arrival.event.position, arrival);
      last = Math.max(last, arrival.event.position);
    }
    const wanted = Math.min(last - received, PAGE);
    const next: Arrival[] = [];
    while (next.length < wanted) {
      const arrival = offered.get(received + next.length + 1);
      if (!arrival || arrival.partial) break;
      next.push(arrival);
    }
    if (next.length >= wanted) return { next, isFull: wanted === PAGE };

    const range = { after: received + next.length, limit: wanted - next.length };
    const { events, isFull } = await this.directory.eventPage(log, range);
    for (const event of events) {
      if (event.epoch !== epoch) break;
      next.push({ event, publishedAt: offered.get(event.position)?.publishedAt });
    }
    return { next, isFull: isFull && received + next.length < last };
  }
}
