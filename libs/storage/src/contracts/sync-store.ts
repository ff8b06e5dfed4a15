import type { DirectoryEvent } from '#domain';
import type { Row, RowChange } from '#projections';
import type { LogMark, LogRange } from './log-marks.js';
import type { WorkerReport } from './worker-report.js';

/**
 * Says why a log is parked: SYNC has stopped at an event that fails to apply, and retries it. Times
 * in this file are milliseconds since 1970.
 */
export interface Parking {
  readonly since: number;
  readonly position: number;
  readonly error: string;
  readonly attempts: number;
  readonly retryAt: number;
}

export interface Rebuild {
  readonly requestedAt: number;
  /** The generation being built. Another worker may start over once the lease has run out. */
  readonly generation?: string;
  readonly leaseUntil?: number;
}

/**
 * SYNC's progress with one log. An event has been applied if it is received and not in the inbox.
 */
export interface Checkpoint {
  readonly log: string;
  readonly epoch: string;
  /** Counts commits from 1. With `generation`, it names one state of the rows. */
  readonly version: number;
  /**
   * Names the set of projected rows that sign-in reads, which a rebuild replaces with a new one.
   * The name is random, so it is never reused.
   */
  readonly generation: string;
  readonly received: number;
  /** The size of the inbox. */
  readonly waiting: number;
  /** The time at which a worker next has something to do for this log. */
  readonly wakeAt?: number;
  /** The tenant's own delay setting, as of position `received`. */
  readonly syncDelay?: string;
  readonly paused: boolean;
  /** Events up to this position are due, whatever their due time. */
  readonly flushThrough: number;
  readonly parked?: Parking;
  readonly rebuild?: Rebuild;
  /** Generations that a reader may still be using, and when to remove them. */
  readonly retired: readonly { readonly generation: string; readonly dropAt: number }[];
}

export interface InboxEntry {
  readonly event: DirectoryEvent;
  readonly dueAt: number;
  /** Whether pausing the log holds this entry back. A later revocation clears it. */
  readonly delayed: boolean;
  readonly receivedAt: number;
  /** It is absent if SYNC read the event from the log, and not from the channel. */
  readonly publishedAt?: number;
}

/** The times at which a delayed event passed each stage, kept for its object's timeline. */
export interface Receipt {
  readonly position: number;
  readonly objectId: string;
  readonly publishedAt?: number;
  readonly receivedAt: number;
  readonly dueAt: number;
  readonly appliedAt: number;
}

/** An object may have any number of receipts, and a read returns only this many of the latest. */
export const LATEST_RECEIPTS = 1000;

export interface SyncCommit {
  /**
   * Replaces the stored checkpoint, which must be at `version - 1`, or absent if `version` is 1.
   */
  readonly checkpoint: Checkpoint;
  /** First empties the log's inbox and receipts, for a new epoch. */
  readonly reset?: boolean;
  /** Each entry is inserted, or replaces the one at its position. */
  readonly enqueue?: readonly InboxEntry[];
  readonly dequeue?: readonly number[];
  /** The changes are applied in order, to the rows of the checkpoint's generation. */
  readonly rows?: readonly RowChange[];
  readonly receipts?: readonly Receipt[];
}

export interface InboxRange {
  readonly objectIds?: readonly string[];
  /** Keeps entries up to position `through`, and those due by `now` unless delayed and `paused`. */
  readonly due?: { readonly now: number; readonly paused: boolean; readonly through: number };
  readonly after?: number;
  readonly limit: number;
}

export interface InboxPage {
  readonly entries: InboxEntry[];
  /** The page ended at its limit or by its size, so more entries may follow. */
  readonly isFull: boolean;
}

/** Where an entry stands in the inbox, without its event. */
export interface InboxMark {
  readonly position: number;
  readonly dueAt: number;
}

export interface RowPortion {
  readonly rows: Row[];
  /** The read ended by its size, so any of the other keys may have rows too. */
  readonly isFull: boolean;
}

export interface InboxOutlook {
  readonly firstPosition?: number;
  /** The earliest due time, leaving out delayed entries if `paused`. */
  readonly nextDueAt?: number;
}

/** A message on the channel that could not be read as an event. */
export interface RejectedMessage {
  readonly at: number;
  readonly partition: number;
  readonly offset: string;
  readonly reason: string;
}

/** What the STS and login may read. Any method may reject with `StoreUnavailableError`. */
export abstract class ProjectionStore {
  abstract checkpoint(log: string): Promise<Checkpoint | undefined>;
  /** Returns the rows that have any of the keys. It sees every commit that has resolved. */
  abstract rows(log: string, generation: string, keys: readonly string[]): Promise<Row[]>;
  /** As `rows`, but a read of large rows ends early. */
  abstract rowPortion(
    log: string,
    generation: string,
    keys: readonly string[],
  ): Promise<RowPortion>;
  /** Returns entries in order of position. A page of large events ends before its limit. */
  abstract inboxPage(log: string, range: InboxRange): Promise<InboxPage>;
  abstract workers(): Promise<WorkerReport[]>;

  /** Returns the entries of one page, for a caller that needs only the first. */
  async inbox(log: string, range: InboxRange): Promise<InboxEntry[]> {
    return (await this.inboxPage(log, range)).entries;
  }
}

/**
 * All of SYNC's state. It can be rebuilt from the logs, except for pauses and due times.
 */
export abstract class SyncStore extends ProjectionStore {
  /**
   * Stores all of the commit or none. Returns false, having stored nothing, if its version is
   * stale.
   */
  abstract commit(commit: SyncCommit): Promise<boolean>;
  /** Calls back after each commit in this process. It does not see other processes' commits. */
  abstract watch(listener: (checkpoint: Checkpoint) => void): () => void;

  abstract checkpoints(range: LogRange): Promise<Checkpoint[]>;
  abstract receivedMarks(range: LogRange): Promise<LogMark[]>;
  /**
   * Returns the logs whose `wakeAt` has come, earliest first. Its cost does not grow with others.
   */
  abstract dueLogs(now: number, limit: number): Promise<string[]>;
  /** Says what is next in a log's inbox. It uses indexes, so it is quick even for a large inbox. */
  abstract outlook(log: string, paused: boolean): Promise<InboxOutlook>;
  /** How many entries were due before the cut-off, leaving out delayed ones if `paused`. */
  abstract countDueBefore(log: string, cutOff: number, paused: boolean): Promise<number>;
  abstract lastInInbox(log: string, objectId: string): Promise<InboxMark | undefined>;
  abstract receipts(log: string, objectId: string): Promise<Receipt[]>;

  /** Fills a generation that no checkpoint names yet, so it need not be atomic. */
  abstract writeRows(log: string, generation: string, rows: readonly RowChange[]): Promise<void>;
  abstract scanRows(log: string, generation: string): AsyncIterable<Row[]>;
  abstract dropGeneration(log: string, generation: string): Promise<void>;
  /** Removes all that is stored for a log, the checkpoint first, unless its version has changed. */
  abstract dropLog(checkpoint: Checkpoint): Promise<boolean>;

  abstract reportWorker(report: WorkerReport): Promise<void>;
  abstract forgetWorker(id: string): Promise<void>;
  /**
   * Notes a message, and keeps the newest 100. A partition and offset that is repeated counts once.
   */
  abstract reject(message: RejectedMessage): Promise<void>;
  /** Returns the rejected messages, newest first. */
  abstract rejected(): Promise<RejectedMessage[]>;
}
