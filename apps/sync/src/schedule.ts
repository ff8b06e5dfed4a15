import { dueTime, isDelayed, isInFuture, parseSyncDelay, type DirectoryEvent } from '#domain';
import type { Checkpoint, InboxEntry, InboxMark } from '#storage';

/** How many events one commit takes on. */
export const PAGE = 1000;

export interface Arrival {
  readonly event: DirectoryEvent;
  readonly publishedAt?: number;
  /** It was too large for the channel, and came without its data. */
  readonly partial?: boolean;
}

export interface ScheduleInput {
  /** The next events of the log, in order. */
  readonly arrivals: readonly Arrival[];
  /** In order: all waiting entries of each arriving object, unless it has a mark. */
  readonly waiting: readonly InboxEntry[];
  /** The last waiting entry of objects for which only grants arrive. */
  readonly marks?: ReadonlyMap<string, InboxMark | undefined>;
  readonly tenantDelay: string | undefined;
  readonly defaultDelay: string;
  readonly now: number;
  /** Entries up to this position have been flushed, so no later one waits behind them. */
  readonly flushThrough?: number;
}

export interface Schedule {
  /** The arrivals, and the waiting entries that they pull forward, by position. */
  readonly entries: Map<number, InboxEntry>;
  readonly tenantDelay: string | undefined;
}

/** The delay of an event that was stored under a clock that was ahead counts from now. */
function ownDueTime(event: DirectoryEvent, setting: string, now: number): number {
  const [delay, storedAt] = [parseSyncDelay(setting), Date.parse(event.time)];
  const dueAt = delay ? dueTime(event, delay) : storedAt;
  return isInFuture(storedAt, now) ? now + dueAt - storedAt : dueAt;
}

/** A waiting entry as a revocation of its object leaves it. */
export function pulledForward(entry: InboxEntry, dueAt: number): InboxEntry {
  return { ...entry, delayed: false, dueAt: Math.min(entry.dueAt, dueAt) };
}

/** Gives each arrival its due time. Within one object, due times never decrease. */
export function schedule(input: ScheduleInput): Schedule {
  const { arrivals, waiting, marks, defaultDelay, now, flushThrough = 0 } = input;
  let { tenantDelay } = input;
  const entries = new Map<number, InboxEntry>();
  const queues = new Map<string, InboxEntry[]>();
  const queueOf = ({ subject }: DirectoryEvent): InboxEntry[] => {
    const queue = queues.get(subject) ?? [];
    queues.set(subject, queue);
    return queue;
  };
  for (const entry of waiting) queueOf(entry.event).push(entry);

  for (const { event, publishedAt } of arrivals) {
    if (event.type === 'SyncDelayChanged') {
      tenantDelay = event.data.syncDelay ?? undefined;
    }
    const queue = queueOf(event);
    const delayed = isDelayed(event);
    // The directory's clock may be ahead of this one, and what is urgent must not wait for that.
    let dueAt = Math.min(Date.parse(event.time), now);
    if (delayed) {
      const queued = queue.at(-1);
      const last = queued
        ? { position: queued.event.position, dueAt: queued.dueAt }
        : marks?.get(event.subject);
      const notBefore = last && last.position > flushThrough ? last.dueAt : 0;
      dueAt = Math.max(ownDueTime(event, tenantDelay ?? defaultDelay, now), notBefore);
    } else {
      for (const earlier of queue.splice(0)) {
        entries.set(earlier.event.position, pulledForward(earlier, dueAt));
      }
    }
    const entry = { event, dueAt, delayed, receivedAt: now, publishedAt };
    queue.push(entry);
    entries.set(event.position, entry);
  }
  return { entries, tenantDelay };
}

export type Controls = Pick<Checkpoint, 'paused' | 'flushThrough'>;

/** When the entry may be applied; never, while a pause holds it. */
export function readyAt(entry: InboxEntry, { paused, flushThrough }: Controls): number {
  if (entry.event.position <= flushThrough) return 0;
  return paused && entry.delayed ? Infinity : entry.dueAt;
}

export function byPosition(a: InboxEntry, b: InboxEntry): number {
  return a.event.position - b.event.position;
}
