/** A feed is one provisioning job or one subscription: a directory object that follows a log. */
export interface FeedKey {
  readonly tenantId: string;
  readonly feedId: string;
}

/** A list of objects that is too long to make at once, such as everyone in a nested group. */
export interface Scan {
  /** Asking again for a scan of the same name starts it again. The full cycle is named `cycle`. */
  readonly name: string;
  /** Any small JSON value. It must hold ids only. */
  readonly input?: unknown;
}

export interface ScanProgress extends Scan {
  readonly since: number;
  /** When it was last asked for. */
  readonly latest?: number;
  /** What the last page gave as its `next`. */
  readonly cursor?: unknown;
}

export interface Cycle {
  readonly id: string;
  readonly startedAt: number;
  /** It is set once every object of the cycle has been listed, and tried once. */
  readonly endedAt?: number;
  /** How many attempts had each result while the cycle ran. */
  readonly sent: number;
  readonly skipped: number;
  readonly failed: number;
}

/** An unbroken run of attempts that found the receiver unavailable. */
export interface Outage {
  readonly since: number;
  readonly attempts: number;
  /** How many of those were an entry's first. */
  readonly firstTries: number;
  /** It is set once the fault is plainly the receiver's. Nothing is sent before it. */
  readonly retryAt?: number;
}

export interface FeedError {
  readonly at: number;
  readonly message: string;
}

/** What delivery remembers of a feed. Only the worker that holds the feed changes it. */
export interface FeedState extends FeedKey {
  /** Each commit adds one, starting from 1. */
  readonly version: number;
  /** The id of the worker that holds the feed, for as long as that worker's lease lasts. */
  readonly holder: string;
  readonly epoch: string;
  /** Every event up to here has been turned into entries and scans. */
  readonly position: number;
  /** Why it has yet to begin. Until it does, events lead to no entries. */
  readonly startsAs?: 'new' | 'restart' | 'lost';
  /** How many entries it has. */
  readonly pending: number;
  readonly scans: readonly ScanProgress[];
  /** The cycle that is running, or else the last one. */
  readonly cycle?: Cycle;
  /** How many attempts it has ever logged. */
  readonly attempts: number;
  readonly lastSuccessAt?: number;
  /** It is cleared once nothing is pending. */
  readonly lastError?: FeedError;
  readonly outage?: Outage;
  /** Nothing is sent before this time, as after a `Retry-After`. */
  readonly notBefore?: number;
  readonly quarantine?: { readonly since: number; readonly retryAt: number };
  /** An entry that failed before this time is due, whatever its backoff. */
  readonly resumedAt?: number;
  /** The feed has stopped, and sends nothing until an administrator resumes it. */
  readonly hold?: { readonly since: number; readonly reason: string };
  /** When an administrator last resumed it from a hold. */
  readonly approvedAt?: number;
  /** When it last had to skip changes that no cycle makes up for. It is never cleared. */
  readonly missedAt?: number;
  /** When its kind has asked to be woken. */
  readonly wakeAt?: number;
}
