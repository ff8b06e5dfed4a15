import type { DirectoryEvent, DirectoryObject, FeedType } from '#domain';
import type { OutboundRequest, OutboundResponse } from '#outbound';
import type { AttemptReport, FeedKey, FeedLink, FeedState, Scan, Work } from '#storage';

/** The name of the scan that lists everything that a feed should send. */
export const CYCLE = 'cycle';

/** What a feed remembers, by key. A write is stored when it resolves, and rejects once the lease is lost. */
export interface FeedLinks {
  get(key: string): Promise<FeedLink | undefined>;
  getMany(keys: readonly string[]): Promise<FeedLink[]>;
  /** Returns the links whose key comes after `after`, in order of key. Begin with `''`. */
  page(after: string, limit: number): Promise<FeedLink[]>;
  /** Stores and removes links in one commit. Keep to about 1,000 at a time. */
  write(links: readonly FeedLink[], removedKeys?: readonly string[]): Promise<void>;
}

export interface FeedContext<Feed extends DirectoryObject = DirectoryObject> extends FeedKey {
  /** The job or subscription, read after the last event that the engine has seen. */
  readonly feed: Feed;
  /** Its `approvedAt` tells when an administrator last let a held feed go on. */
  readonly state: FeedState;
  readonly links: FeedLinks;
  /**
   * The only way to call the receiver. It is `Outbound.request`, but it refuses to start, and breaks
   * off, when the lease is in doubt or the server stops. Let any error but an `OutboundError` pass.
   */
  request(url: string, request?: OutboundRequest): Promise<OutboundResponse>;
}

/** What a feed has to do. It is stored in the same commit that moves the cursor or the scan on. */
export interface Plan {
  /**
   * It has at most a few thousand items, since whatever can be longer is a scan. Work for an object
   * and phase that is pending already replaces the earlier payload.
   */
  readonly work?: readonly Work[];
  /** `{ name: CYCLE }` asks for a full cycle. The objects that it lists wait behind all others. */
  readonly scans?: readonly Scan[];
  /** Asks for a call of `wake` at this time, in place of any that was asked for earlier. */
  readonly wakeAt?: number;
}

export interface ScanPage extends Plan {
  /** Any small JSON value, which the next call gets as its cursor. The last page has none. */
  readonly next?: unknown;
}

/**
 * Why a feed begins. `lost` means that what delivery remembered is gone, or that the log was
 * restored, so changes may have been missed.
 */
export type StartReason = 'new' | 'restart' | 'lost';

export interface Delivery extends Work {
  readonly phase: number;
  /** When the oldest change that it stands for was made. */
  readonly since: number;
  /** When the newest was made. */
  readonly latest: number;
  /** How often it has failed since it was last sent. */
  readonly failures: number;
  /** An earlier request for it may yet be carried out: it has failed, or its last worker ended. */
  readonly isRepeat: boolean;
  /** It was asked for by `FeedControl.sendNow`. Its attempt is always logged. */
  readonly onDemand: boolean;
}

/** `error` and `reason` are shown to operators, so they hold no secret and nothing of a person. */
export type Outcome = {
  /** It goes into the attempt log. Without it, only a failure is logged. */
  readonly report?: AttemptReport;
} & (
  | {
      /** The entry is finished. `skipped` means that there was nothing to send. */
      readonly status: 'sent' | 'skipped';
      /** What follows from it. It may name the same object again, to go on with long work. */
      readonly followUp?: Plan;
    }
  | {
      /**
       * The entry stays, and is tried again after 1 s, 2 s, 4 s and so on up to a minute.
       * - `failed`: the receiver refused this object, as with a 400 or 409. Others are not affected.
       * - `unavailable`: no answer, a 429 or a 5xx. Five minutes of nothing else mean quarantine.
       * - `quarantine`: nothing can succeed, as with bad credentials. One entry is then tried every
       *   five minutes, or when the feed's object changes, and its success ends the quarantine.
       */
      readonly status: 'failed' | 'unavailable' | 'quarantine';
      readonly error: string;
      /** The answer's `Retry-After` header. The whole feed waits for that long, up to an hour. */
      readonly retryAfter?: string;
    }
  /** The entry stays, and nothing is sent until an administrator resumes the feed. */
  | { readonly status: 'hold'; readonly reason: string }
);

/**
 * One kind of delivery. It is a Nest provider, listed in delivery.module.ts, so it can inject
 * `DirectoryStore`, `Keyring`, `Clock` and the like. Its feeds are the directory objects of its type,
 * for as long as they exist. A paused feed (see `FEEDS` in `#domain`) goes on collecting work, but
 * sends none.
 *
 * Any call may be repeated after a crash. `start`, `changes`, `scan` and `wake` of one feed never
 * overlap each other, but do overlap `send`. If one of them throws, the feed shows the error and the
 * call is made again, so no event is skipped. Only `scan` and `send` may call the receiver.
 */
export interface DeliveryKind<Feed extends DirectoryObject = DirectoryObject> {
  readonly type: FeedType;

  /**
   * Is called when a feed first runs unpaused, and when it must begin again. The feed then follows
   * the log from its head, except that a `new` one with no cycle follows it from its own creation.
   */
  start(context: FeedContext<Feed>, reason: StartReason): Promise<Plan>;

  /** Turns up to 500 consecutive events of the tenant, of every type, into work. */
  changes(context: FeedContext<Feed>, events: readonly DirectoryEvent[]): Promise<Plan>;

  /** Lists one page of a scan, of about 500 objects. The first call has no cursor. */
  scan?(context: FeedContext<Feed>, scan: Scan, cursor: unknown): Promise<ScanPage>;

  /** Is called once the time of a plan's `wakeAt` has come. */
  wake?(context: FeedContext<Feed>): Promise<Plan>;

  /**
   * Reads the object's current state, and sends it. Up to eight calls of a feed run at once, but
   * never two for one object. A change that arrives meanwhile leads to another call afterwards.
   *
   * An entry waits until those of earlier phases have been tried once, which is not to say that they
   * succeeded. Later phases also wait until scans have ended, but only a cycle's own entries wait
   * for the cycle. A thrown `OutboundError` counts as `unavailable`, or as `quarantine` if the URL
   * is forbidden, and any other error as `failed`.
   */
  send(context: FeedContext<Feed>, delivery: Delivery): Promise<Outcome>;
}
