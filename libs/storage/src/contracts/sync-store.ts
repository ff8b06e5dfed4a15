import type { DirectoryEvent } from '#domain';
import type { Row, RowChange } from '#projections';
import type { LogMark, LogRange } from './log-marks.js';

/** An event that would not apply. Times in this file are milliseconds since 1970. */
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

/** Where SYNC stands with one log. An event is applied if it is received and not in the inbox. */
export interface Checkpoint {
  readonly log: string;
  readonly epoch: string;
  /** Counts commits from 1. With `generation`, it names one state of the rows. */
  readonly version: number;
  /** The rows that sign-in reads. Random, so never reused. */
  readonly generation: string;
  readonly received: number;
  /** The size of the inbox. */
  readonly waiting: number;
  /** When a worker next has something to do here. */
  readonly wakeAt?: number;
  /** The tenant's own delay setting, as of `received`. */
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
  /** A pause holds it. False once a revocation has pulled it forward. */
  readonly delayed: boolean;
  readonly receivedAt: number;
  /** Absent if SYNC read it from the log and not from the channel. */
  readonly publishedAt?: number;
}

/** The way that a delayed event took, kept for its object's timeline. */
export interface Receipt {
  readonly position: number;
  readonly objectId: string;
  readonly publishedAt?: number;
  readonly receivedAt: number;
  readonly dueAt: number;
  readonly appliedAt: number;
}

export interface SyncCommit {
  /** Replaces the stored one, which must be at `version - 1` (absent, for 1). */
  readonly checkpoint: Checkpoint;
  /** First empties the log's inbox and receipts, for a new epoch. */
  readonly reset?: boolean;
  /** Inserted, or replaced by position. */
  readonly enqueue?: readonly InboxEntry[];
  readonly dequeue?: readonly number[];
  /** Applied in order, to the checkpoint's generation. */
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

export interface InboxOutlook {
  readonly firstPosition?: number;
  /** The earliest due time, leaving out delayed entries if `paused`. */
  readonly nextDueAt?: number;
}

/** A message on the channel that was no event. */
export interface RejectedMessage {
  readonly at: number;
  readonly partition: number;
  readonly offset: string;
  readonly reason: string;
}

export interface WorkerReport {
  readonly id: string;
  readonly lastSeenAt: number;
  /** When its last complete sweep began: all that was in any log then has been dealt with. */
  readonly currentAt?: number;
}

/** What the STS and login may read. Any method may reject with `StoreUnavailableError`. */
export abstract class ProjectionStore {
  abstract checkpoint(log: string): Promise<Checkpoint | undefined>;
  /** The rows with any of the keys. Sees every commit that has resolved. */
  abstract rows(log: string, generation: string, keys: readonly string[]): Promise<Row[]>;
  /** In order of position. */
  abstract inbox(log: string, range: InboxRange): Promise<InboxEntry[]>;
  abstract lastInInbox(log: string, objectId: string): Promise<InboxEntry | undefined>;
  abstract workers(): Promise<WorkerReport[]>;
}

/** All of SYNC's state. The logs can give it again, but for pauses, flushes and due times. */
export abstract class SyncStore extends ProjectionStore {
  /** All or nothing. Returns false, having stored nothing, if the version is stale. */
  abstract commit(commit: SyncCommit): Promise<boolean>;
  /** Calls back after commits in this process. Only a wake-up: other processes' are not seen. */
  abstract watch(listener: (checkpoint: Checkpoint) => void): () => void;

  abstract checkpoints(range: LogRange): Promise<Checkpoint[]>;
  abstract receivedMarks(range: LogRange): Promise<LogMark[]>;
  /** The logs whose `wakeAt` has come, earliest first. Quick however many others there are. */
  abstract dueLogs(now: number, limit: number): Promise<string[]>;
  /** Uses indexes, so it is quick for a large inbox. */
  abstract outlook(log: string, paused: boolean): Promise<InboxOutlook>;
  /** How many entries were due before the cut-off, leaving out delayed ones if `paused`. */
  abstract countDueBefore(log: string, cutOff: number, paused: boolean): Promise<number>;
  abstract receipts(log: string, objectId: string): Promise<Receipt[]>;

  /** Fills a generation that no checkpoint names yet. Need not be atomic. */
  abstract writeRows(log: string, generation: string, rows: readonly RowChange[]): Promise<void>;
  abstract scanRows(log: string, generation: string): AsyncIterable<Row[]>;
  abstract dropGeneration(log: string, generation: string): Promise<void>;
  /** Removes everything of a log, the checkpoint first, if that is at the version. */
  abstract dropLog(checkpoint: Checkpoint): Promise<boolean>;

  abstract reportWorker(report: WorkerReport): Promise<void>;
  abstract forgetWorker(id: string): Promise<void>;
  /** Keeps the newest 100. The same partition and offset counts once. */
  abstract reject(message: RejectedMessage): Promise<void>;
  /** Newest first. */
  abstract rejected(): Promise<RejectedMessage[]>;
}
