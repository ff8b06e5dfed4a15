import { Inject, Injectable } from '@nestjs/common';
import { Clock, isDelayed } from '#domain';
import { giveWay } from '#limiter';
import { Logger, SETTINGS, type Settings } from '#platform';
import {
  DirectoryStore,
  SyncStore,
  type Checkpoint,
  type InboxEntry,
  type Receipt,
} from '#storage';
import { nextVersion, park } from '../next-checkpoint.js';
import { projectEvents } from '../projector.js';
import { Progress } from './progress.js';
import {
  byPosition,
  PAGE,
  pulledForward,
  readyAt,
  schedule,
  type Arrival,
  type Schedule,
} from '../schedule.js';

const FEW_WAITING = 32;

export interface StepInput {
  readonly checkpoint: Checkpoint;
  /** The events right after `checkpoint.received`. */
  readonly arrivals: readonly Arrival[];
  /** The checkpoint is new, and replaces one of another epoch. */
  readonly reset: boolean;
}

interface Intake extends Schedule {
  /** How many of the arrivals are among the entries, which is all or none. */
  readonly taken: number;
}

function receiptOf({ event, publishedAt, receivedAt, dueAt }: InboxEntry, now: number): Receipt {
  const { position, subject: objectId } = event;
  return { position, objectId, publishedAt, receivedAt, dueAt, appliedAt: now };
}

/** One commit on one log: takes arrivals into the inbox, and applies what is due. */
@Injectable()
export class Step {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: SyncStore,
    private readonly directory: DirectoryStore,
    private readonly progress: Progress,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** Returns the new checkpoint, or nothing if another writer came first. */
  async take({ checkpoint, arrivals, reset }: StepInput): Promise<Checkpoint | undefined> {
    const now = this.clock.now();
    const { entries, tenantDelay, taken } = await this.intake(checkpoint, arrivals, now);
    await giveWay(checkpoint.log);
    const resting = checkpoint.parked !== undefined && checkpoint.parked.retryAt > now;
    const due = resting ? [] : await this.due(checkpoint, entries, now);
    const events = due.map(({ event }) => event);
    const { rows, applied, failure } = await projectEvents(this.store, checkpoint, events);
    const done = due.slice(0, applied);
    for (const { event } of done) entries.delete(event.position);

    const enqueue = [...entries.values()];
    const parked = failure && park(checkpoint.parked, failure, now);
    const next = nextVersion(
      {
        ...checkpoint,
        received: checkpoint.received + taken,
        waiting: checkpoint.waiting + taken - applied,
        syncDelay: tenantDelay,
        parked: resting ? checkpoint.parked : parked,
        retired: await this.dropRetired(checkpoint, now),
      },
      await this.nextReadyAt(checkpoint, enqueue),
    );
    await giveWay(checkpoint.log);
    const committed = await this.store.commit({
      checkpoint: next,
      reset,
      enqueue,
      dequeue: done.map(({ event }) => event.position).filter((at) => at <= checkpoint.received),
      rows,
      receipts: done
        .filter(({ event }) => ['servicePrincipal', 'application'].includes(event.objecttype))
        .map((entry) => receiptOf(entry, now)),
    });
    if (!committed) return undefined;

    this.progress.applied(done, now);
    if (failure) {
      const { correlationid: correlationId, tenant } = failure.event;
      this.logger.error({ correlationId, tenant, ...parked }, 'tenant parked: an event failed');
    }
    return next;
  }

  /**
   * Schedules the arrivals behind the entries that wait for the same objects. If revocations pull
   * more than a page of those forward, the arrivals are left for a later step, and this one applies
   * that page.
   */
  private async intake(
    { log, waiting, syncDelay: tenantDelay, flushThrough }: Checkpoint,
    arrivals: readonly Arrival[],
    now: number,
  ): Promise<Intake> {
    const input = {
      arrivals,
      tenantDelay,
      defaultDelay: this.settings.syncDelay,
      now,
      flushThrough,
    };
    const taken = arrivals.length;
    if (waiting === 0 || taken === 0) return { ...schedule({ ...input, waiting: [] }), taken };
    const objectIds = [...new Set(arrivals.map(({ event }) => event.subject))];
    const few = await this.store.inboxPage(log, { objectIds, limit: FEW_WAITING });
    if (!few.isFull) return { ...schedule({ ...input, waiting: few.entries }), taken };

    const urgent = new Set(
      arrivals.flatMap(({ event }) => (isDelayed(event) ? [] : event.subject)),
    );
    const pulled = await this.store.inboxPage(log, { objectIds: [...urgent], limit: PAGE });
    if (pulled.isFull) {
      const page = pulled.entries.map(
        (each) => [each.event.position, pulledForward(each, now)] as const,
      );
      return { entries: new Map(page), tenantDelay, taken: 0 };
    }
    // A grant needs only its object's last entry, which matters once an object has thousands.
    const marks = await Promise.all(
      objectIds
        .filter((id) => !urgent.has(id))
        .map(async (id) => [id, await this.store.lastInInbox(log, id)] as const),
    );
    return { ...schedule({ ...input, waiting: pulled.entries, marks: new Map(marks) }), taken };
  }

  /** At most a page, in order, with no due entry left out before the last. */
  private async due(
    checkpoint: Checkpoint,
    scheduled: ReadonlyMap<number, InboxEntry>,
    now: number,
  ): Promise<InboxEntry[]> {
    const { log, waiting, wakeAt = Infinity, paused, flushThrough: through, parked } = checkpoint;
    const range = { due: { now, paused, through }, limit: PAGE };
    const stored =
      waiting > 0 && wakeAt <= now ? await this.store.inboxPage(log, range) : undefined;
    const last = stored?.isFull ? stored.entries.at(-1) : undefined;
    const due = [
      ...(stored?.entries ?? []).filter(({ event }) => !scheduled.has(event.position)),
      ...[...scheduled.values()].filter((entry) => readyAt(entry, checkpoint) <= now),
    ].filter((entry) => !last || byPosition(entry, last) <= 0);
    const page = due.sort(byPosition).slice(0, PAGE);
    if (!parked) return page;

    // The message may have been damaged on its way, so a retry goes by the log.
    const [truth] = await this.directory.events(log, { after: parked.position - 1, limit: 1 });
    return page.map((entry) =>
      entry.event.position === truth?.position ? { ...entry, event: truth } : entry,
    );
  }

  /** Still counts what this step applies, so it may be early. The next step then finds the rest. */
  private async nextReadyAt(checkpoint: Checkpoint, enqueued: InboxEntry[]): Promise<number> {
    const { log, waiting, paused, flushThrough } = checkpoint;
    const stored = waiting > 0 ? await this.store.outlook(log, paused) : {};
    if ((stored.firstPosition ?? Infinity) <= flushThrough) return 0;
    return enqueued.reduce(
      (earliest, entry) => Math.min(earliest, readyAt(entry, checkpoint)),
      stored.nextDueAt ?? Infinity,
    );
  }

  private async dropRetired(
    { log, retired }: Checkpoint,
    now: number,
  ): Promise<Checkpoint['retired']> {
    for (const { generation, dropAt } of retired) {
      if (dropAt <= now) await this.store.dropGeneration(log, generation);
    }
    return retired.filter(({ dropAt }) => dropAt > now);
  }
}
