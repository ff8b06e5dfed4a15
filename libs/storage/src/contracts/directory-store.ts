import type { Change, DirectoryEvent, DirectoryObject, Link, ObjectType, Relation } from '#domain';
import type { Filter, OrderBy } from '#odata';
import type { FeedKey } from './feed-state.js';
import type { LogMark, LogRange } from './log-marks.js';

export interface LogHead {
  /** A tenant's id, or `system`. */
  readonly log: string;
  readonly epoch: string;
  /** The last position. Positions count from 1, with no gaps. */
  readonly position: number;
  /** The relay has published everything up to here. */
  readonly published: number;
}

export interface LogAppend {
  readonly log: string;
  readonly epoch: string;
  /**
   * The position of the head that the events were decided on. With 0, the append creates the log.
   */
  readonly expected: number;
  /** The events to store, at positions `expected + 1` and up. */
  readonly events: readonly DirectoryEvent[];
  /** The changes are applied in order, after the events are stored. */
  readonly changes: readonly Change[];
  /**
   * The objects and unique names that the caller has found to be absent at `expected`. A store may
   * insert them without looking first, which costs much less.
   */
  readonly absent?: { readonly ids: ReadonlySet<string>; readonly names: ReadonlySet<string> };
}

export interface LogCommit {
  readonly log: string;
  /** One of its events happened to a feed. */
  readonly changesFeeds: boolean;
}

export interface EventRange {
  /** Exclusive bounds on position. */
  readonly after?: number;
  readonly before?: number;
  readonly objectId?: string;
  readonly objectType?: ObjectType;
  /**
   * Selects the events whose payload has this GUID as its `id`, `principalId` or `clientId`, as a
   * link to the object does. No index serves this, so the bounds on position must be close together.
   */
  readonly linkedTo?: string;
  readonly descending?: boolean;
  readonly limit: number;
}

export interface EventPageRange extends EventRange {
  /** Reads the events of the subjects after this one, ordered by subject and then by position. */
  readonly afterSubject?: string;
}

export interface EventPage {
  readonly events: DirectoryEvent[];
  /** The page ended at its limit or by its size, so more events may follow. */
  readonly isFull: boolean;
}

export interface ObjectPortion {
  readonly objects: DirectoryObject[];
  /** The size of their stored JSON. */
  readonly characters: number;
  /** The read ended by its size, so any of the other objects may exist too. */
  readonly isFull: boolean;
}

export interface Backlog {
  /** The time of the first event after the position, in milliseconds. */
  readonly oldestAt: number | undefined;
  /** How many events after the position are from before the cut-off. */
  readonly older: number;
}

/**
 * Narrows a selection to the objects at the far end of one object's links. An app role assignment
 * is left out while the object at its other end is deleted.
 */
export interface Related {
  readonly relation: Relation;
  /** `to`: what `id` links to, such as its members. `from`: what links to `id`. */
  readonly select: 'from' | 'to';
  readonly id: string;
  /** Follows links through objects that aren't deleted. Cycles end, and `id` is left out. */
  readonly transitive?: boolean;
  /** Also follows the links of each group that `id` is a direct member of. */
  readonly throughGroups?: boolean;
}

/** Lets the caller pace a long read, and end it by throwing. */
export interface Meter {
  /** It is awaited between the steps of a read that would otherwise keep the event loop. */
  pause(): Promise<void> | undefined;
  /** It is told of each read that follows nested groups: its links, and its level from 1. */
  follow(links: number, level: number): void;
}

export interface Selection {
  readonly types: readonly ObjectType[];
  /** Selects the deleted items, and not the live objects. */
  readonly deleted?: boolean;
  /** The filter may name only properties that are in `QUERYABLE`. */
  readonly filter?: Filter;
  readonly related?: Related;
  /** Without this, a permission grant is left out while its client, resource or user is deleted. */
  readonly withSuspendedGrants?: boolean;
  readonly meter?: Meter;
}

/** The last row of a page: its folded value of the ordering property, and its id. */
export interface Cursor {
  readonly value: string | null;
  readonly id: string;
}

export interface Query extends Selection {
  /**
   * Objects are ordered by folded value in code point order, with missing values first, and then by
   * id. Descending is the exact reverse. Without `orderBy` they are ordered by id, except that a
   * query with a prefix or range filter that is not `related` may come in any stable order, whose
   * value the cursor carries.
   */
  readonly orderBy?: OrderBy;
  /** Looks only among these ids, in place of `related`. */
  readonly among?: readonly string[];
  readonly after?: Cursor;
  /** A page of large objects ends sooner, but never before its first. */
  readonly limit: number;
}

export interface Page {
  readonly objects: DirectoryObject[];
  /** Absent on the last page. */
  readonly next?: Cursor;
}

/** Links come in the order of their other end: `to` if `from` is given, and otherwise `from`. */
export type LinkSelector = {
  readonly relation: Relation;
  /** Keeps the links whose other end comes after this id. */
  readonly after?: string;
  readonly limit?: number;
} & (
  | { readonly from: string; readonly to?: string }
  | { readonly from?: undefined; readonly to: string }
);

export type StateEntry =
  | { readonly kind: 'object'; readonly object: DirectoryObject }
  | { readonly kind: 'link'; readonly link: Link }
  | { readonly kind: 'claim'; readonly name: string; readonly id: string };

/**
 * The logs, and the current state that they lead to. Every read is of one log, and sees every
 * append that has resolved. Any method may reject with `StoreUnavailableError`.
 */
export abstract class DirectoryStore {
  /**
   * Stores all of the appends, and removes all of the `dropped` logs with their state and
   * their staged replacements, or does nothing.
   * Resolves only once that is durable. Rejects with `AppendConflictError` if a head is
   * not at the expected epoch and position, or another object holds a claimed name.
   */
  abstract append(appends: readonly LogAppend[], dropped?: readonly string[]): Promise<void>;

  /** Tells of appends soon, but may miss some. Returns the function that stops it. */
  abstract watch(listener: (commit: LogCommit) => void): () => void;
  /** Returns the live feeds of one log, or of all. Its cost does not grow with other objects. */
  abstract feeds(log?: string): Promise<FeedKey[]>;
  /**
   * Puts `stagedLog(log)` in the place of `log`, which need not exist, and stores the appends, or
   * does nothing. It conflicts as `append` does, and if the staged log is not of this epoch.
   */
  abstract promote(log: string, epoch: string, appends: readonly LogAppend[]): Promise<void>;

  abstract head(log: string): Promise<LogHead | undefined>;
  abstract heads(range: LogRange): Promise<LogHead[]>;
  abstract headMarks(range: LogRange): Promise<LogMark[]>;
  /**
   * Returns every log's head as of one moment, in any order. An append to several logs shows in all
   * of their heads or in none.
   */
  abstract cut(): Promise<LogHead[]>;
  /** Returns the logs with events left to publish. Its cost does not grow with the other logs. */
  abstract unpublished(limit: number): Promise<LogHead[]>;
  /**
   * Moves the published mark forward, within the epoch only. A crash may undo this, and the relay
   * then publishes those events again.
   */
  abstract markPublished(log: string, epoch: string, position: number): Promise<void>;

  /**
   * Notes durably that the events up to this position have been flushed, so that they never wait
   * for the provisioning delay again. The mark moves only forward, and within the epoch only.
   */
  abstract markFlushed(log: string, epoch: string, position: number): Promise<void>;
  /** Returns that mark, or 0. */
  abstract flushedThrough(log: string, epoch: string): Promise<number>;

  abstract events(log: string, range: EventRange): Promise<DirectoryEvent[]>;
  /** As `events`, but a page of large events ends before its limit. */
  abstract eventPage(log: string, range: EventPageRange): Promise<EventPage>;
  abstract backlog(log: string, after: number, cutOff: number): Promise<Backlog>;

  /** Returns those of the objects that exist, including deleted items, in any order. */
  abstract objects(log: string, ids: readonly string[]): Promise<DirectoryObject[]>;
  /** As `objects`, but a read of large objects ends early. */
  abstract objectPortion(log: string, ids: readonly string[]): Promise<ObjectPortion>;
  /** The id of the object that holds a unique name. */
  abstract claimant(log: string, name: string): Promise<string | undefined>;

  /** As `claimant` for each of the names, in their order, but in one read. */
  abstract claimants(log: string, names: readonly string[]): Promise<(string | undefined)[]>;
  abstract links(log: string, selector: LinkSelector): Promise<Link[]>;
  /** Runs the query inside the database. Following `next` misses and repeats no unchanged row. */
  abstract query(log: string, query: Query): Promise<Page>;
  abstract count(log: string, selection: Selection): Promise<number>;

  /** Returns the log and id of items that were deleted before the time, so they can be purged. */
  abstract deletedBefore(time: string, limit: number): Promise<{ log: string; id: string }[]>;
  /**
   * Reads all of a log's state, page by page. It is not a snapshot: writes may show in later pages.
   */
  abstract scan(log: string): AsyncIterable<StateEntry[]>;
}
