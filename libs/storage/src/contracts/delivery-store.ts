import type { FeedKey, FeedState } from './feed-state.js';

/** An object that a feed has to send. */
export interface Work {
  /** The object's id, or any other short name for a thing whose requests must not overlap. */
  readonly objectId: string;
  /** From 0, the default, to 9. An object has one entry for each phase, and later phases wait. */
  readonly phase?: number;
  /** Any JSON value of up to 256 KiB. It must hold ids only, because a purge does not clear it. */
  readonly payload?: unknown;
}

export interface PendingEntry extends Work {
  /** It is unique within the feed. */
  readonly key: string;
  /** When the oldest change that it stands for was made. */
  readonly since: number;
  /** When the newest was made, if that may be later. */
  readonly latest?: number;
  readonly failures: number;
  /** Entries are read in order of `rank`, then `dueAt`, then `key`. */
  readonly rank: number;
  readonly dueAt: number;
}

/** Something that a feed remembers under a key of its choice. */
export interface FeedLink {
  readonly key: string;
  /** Any JSON value with ids only, such as the target's id. It outlives a purge. */
  readonly value: unknown;
  /** Any JSON value, such as the state last sent. A purge of the object `key` removes it. */
  readonly personal?: unknown;
}

export type AttemptAction = 'create' | 'update' | 'delete' | 'disable' | 'other';

export interface AttemptStep {
  readonly name: string;
  readonly type:
    'import' | 'scoping' | 'matching' | 'processing' | 'referenceResolution' | 'export';
  readonly status: 'success' | 'skipped' | 'failure' | 'warning';
  readonly description: string;
  readonly details?: Readonly<Record<string, string>>;
}

/** The part of an attempt that may describe a person. A purge of the object removes it. */
export interface AttemptDetails {
  readonly displayName?: string;
  /** The receiver's own words on a failure, which may quote what was sent. */
  readonly errorDetail?: string;
  readonly steps?: readonly AttemptStep[];
  readonly modifiedProperties?: readonly {
    readonly displayName: string;
    readonly oldValue: string | null;
    readonly newValue: string | null;
  }[];
}

/** What a kind of delivery says of one attempt. */
export interface AttemptReport {
  readonly action: AttemptAction;
  readonly objectType?: string;
  readonly servicePrincipalId?: string;
  /** The receiver's id for the object. */
  readonly targetId?: string;
  /** A word for a failure or a skip, such as `RedundantExport`. */
  readonly code?: string;
  readonly personal?: AttemptDetails;
}

export interface Attempt extends FeedKey, AttemptReport {
  readonly id: string;
  /** It counts the feed's attempts, from 1. */
  readonly number: number;
  readonly kind: string;
  readonly objectId: string;
  readonly cycleId?: string;
  readonly status: 'success' | 'skipped' | 'failure';
  readonly error?: string;
  readonly at: number;
  readonly durationMs: number;
  readonly expiresAt: number;
}

export interface AttemptRange {
  readonly id?: string;
  readonly kind?: string;
  readonly feedId?: string;
  readonly objectId?: string;
  /** The oldest time to include. */
  readonly from?: number;
  /** Keeps the attempts that come after this one, newest first. */
  readonly before?: { readonly at: number; readonly id: string };
  readonly limit: number;
}

/** What the directory can ask of a feed's holder. */
export type FeedCommand =
  /** Runs a full cycle. The kind's `scan` gets the input. */
  | { readonly type: 'cycle'; readonly input?: unknown }
  /** Ends any hold or quarantine, and begins as a new feed does. What is pending stays. */
  | { readonly type: 'restart'; readonly forgetLinks?: boolean }
  /** Ends a quarantine's wait and tries every failed entry now. `approve` also ends a hold. */
  | { readonly type: 'resume'; readonly approve?: boolean }
  /** Sends one object once, even while the feed is paused. The attempt gets the request's id. */
  | { readonly type: 'send'; readonly work: Work };

export interface FeedRequest extends FeedKey {
  readonly id: string;
  readonly at: number;
  readonly command: FeedCommand;
}

/** The lists are applied in the order in which they are declared here. */
export interface FeedChanges {
  readonly removedEntries?: readonly string[];
  readonly entries?: readonly PendingEntry[];
  readonly removedLinks?: readonly string[];
  readonly links?: readonly FeedLink[];
  readonly attempts?: readonly Attempt[];
  /** The feed's links and attempts of these objects lose their `personal` part. */
  readonly purged?: readonly string[];
  readonly removedRequests?: readonly string[];
}

/** A worker's lease, which covers every feed that names it as the holder. */
export interface DeliveryLease {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  /** Each renewal adds one. Others time the lease by how long this stays the same. */
  readonly beat: number;
  readonly renewedAt: number;
}

/** A feed keeps this many of its newest attempts. */
export const MOST_ATTEMPTS = 200_000;

/** All that delivery remembers. Any method may reject with `StoreUnavailableError`. */
export abstract class DeliveryStore {
  /** Returns the time of the first call. What was known of an older feed has been lost. */
  abstract createdAt(now: number): Promise<number>;

  abstract feed(key: FeedKey): Promise<FeedState | undefined>;
  /** Returns the feeds of one tenant, or of all. */
  abstract feeds(tenantId?: string): Promise<FeedState[]>;
  /**
   * Stores the state and all of the changes, if the stored version is the one before `state`'s.
   * Otherwise it stores nothing and returns false.
   */
  abstract commit(state: FeedState, changes?: FeedChanges): Promise<boolean>;
  /** Removes all of a feed but its attempts, which lose their `personal` part. */
  abstract dropFeed(key: FeedKey): Promise<void>;
  /** Removes the tenant's attempts too. */
  abstract dropTenant(tenantId: string): Promise<void>;
  /** Removes the `personal` part of the objects' links and attempts, in all of a tenant's feeds. */
  abstract purge(tenantId: string, objectIds: readonly string[]): Promise<void>;

  /** Returns those of the entries that exist, in any order. */
  abstract entries(key: FeedKey, keys: readonly string[]): Promise<PendingEntry[]>;
  /** Returns the first entries whose rank is in the inclusive range. */
  abstract queue(key: FeedKey, ranks: [number, number], limit: number): Promise<PendingEntry[]>;
  /** Returns the least `since` of the feed's entries. */
  abstract oldestPending(key: FeedKey): Promise<number | undefined>;

  /** Returns those of the links that exist, in any order. */
  abstract links(key: FeedKey, keys: readonly string[]): Promise<FeedLink[]>;
  /** Returns the links whose key comes after `after`, in order of key. */
  abstract linkPage(key: FeedKey, after: string, limit: number): Promise<FeedLink[]>;

  /** Returns the attempts that have not expired, newest first. */
  abstract attempts(tenantId: string, range: AttemptRange): Promise<Attempt[]>;

  abstract addRequest(request: FeedRequest): Promise<void>;
  /** Returns the waiting requests of one feed, or of all, oldest first. */
  abstract requests(key?: FeedKey): Promise<FeedRequest[]>;
  /** Tells of new requests soon, but may miss some. Returns the function that stops it. */
  abstract watchRequests(listener: (tenantId: string) => void): () => void;

  abstract leases(): Promise<DeliveryLease[]>;
  /** Creates the lease at beat 1. Later it returns false unless the stored beat is the one before. */
  abstract renewLease(lease: DeliveryLease): Promise<boolean>;
  /** Removes the lease, unless it has been renewed past this beat. */
  abstract endLease(id: string, beat: number): Promise<void>;
}
