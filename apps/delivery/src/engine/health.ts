import type { FeedState, PendingEntry } from '#storage';
import type { Outcome } from './kind.js';

const LONGEST_BACKOFF_MS = 60_000;
const LONGEST_RETRY_AFTER_MS = 3_600_000;
/** An outage that lasts this long becomes a quarantine, whose tries are then this far apart. */
export const QUARANTINE_MS = 300_000;
/** It must also have had this many attempts. */
const QUARANTINE_ATTEMPTS = 5;
/** A few objects may fail on their own. When this many in a row do, the receiver is taken to be down. */
const GENERAL_OUTAGE = 10;
const LONGEST_ERROR = 500;

export type Failure = Extract<Outcome, { error: string }>;

export function backoffMs(failures: number): number {
  return Math.min(1_000 * 2 ** (failures - 1), LONGEST_BACKOFF_MS);
}

/** Reads both forms of the header: a number of seconds, and a date. */
export function retryAfterMs(header: string | undefined, now: number): number {
  const text = header?.trim() ?? '';
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : 0;
}

export function withError(state: FeedState, message: string, at: number): FeedState {
  return { ...state, lastError: { at, message: message.slice(0, LONGEST_ERROR) } };
}

export function recovered(state: FeedState): FeedState {
  return { ...state, outage: undefined, quarantine: undefined };
}

export function afterFailure(
  before: FeedState,
  failure: Failure,
  isFirstTry: boolean,
  now: number,
): FeedState {
  const askedWait = retryAfterMs(failure.retryAfter, now);
  const notBefore = askedWait ? Math.max(before.notBefore ?? 0, now + askedWait) : before.notBefore;
  const state = { ...withError(before, failure.error, now), notBefore };
  // A receiver that refuses one object has answered, so any outage is over.
  if (failure.status === 'failed') return recovered(state);

  const { since = now, attempts = 0, firstTries = 0 } = state.outage ?? {};
  const outage = { since, attempts: attempts + 1, firstTries: firstTries + Number(isFirstTry) };
  const isLong = now - since >= QUARANTINE_MS && outage.attempts >= QUARANTINE_ATTEMPTS;
  const isDeclared = failure.status === 'quarantine';
  const quarantine =
    isDeclared || isLong || state.quarantine
      ? { since: state.quarantine?.since ?? now, retryAt: now + QUARANTINE_MS }
      : undefined;
  // Until the outage is general, an object that has not been tried yet is not held up.
  const isGeneral = isDeclared || outage.firstTries >= GENERAL_OUTAGE;
  const pause = backoffMs(Math.floor(outage.attempts / GENERAL_OUTAGE));
  const retryAt = isGeneral ? (quarantine?.retryAt ?? now + pause) : state.outage?.retryAt;
  return { ...state, outage: { ...outage, retryAt }, quarantine };
}

/** Ends the waits that failures have caused. A quarantine still shows until something succeeds. */
export function resumed(state: FeedState, now: number): FeedState {
  const quarantine = state.quarantine && { ...state.quarantine, retryAt: now };
  return { ...state, outage: undefined, quarantine, resumedAt: now };
}

/** A time that is further off than any wait was set by a clock that has since gone back. */
function waitUntil(time: number | undefined, longest: number, now: number): number {
  return time === undefined || time - now > longest ? 0 : Math.max(0, time - now);
}

/** How long the whole feed must wait. */
export function feedWaitMs({ notBefore, outage }: FeedState, now: number): number {
  return Math.max(
    waitUntil(notBefore, LONGEST_RETRY_AFTER_MS, now),
    waitUntil(outage?.retryAt, QUARANTINE_MS, now),
  );
}

/** How long an entry that has failed must wait. */
export function retryWaitMs(state: FeedState, entry: PendingEntry, now: number): number {
  const failedAt = entry.dueAt - backoffMs(entry.failures);
  const isResumed = state.resumedAt !== undefined && failedAt < state.resumedAt;
  return Math.max(
    isResumed && state.resumedAt <= now ? 0 : waitUntil(entry.dueAt, LONGEST_BACKOFF_MS, now),
    waitUntil(state.quarantine?.retryAt, QUARANTINE_MS, now),
  );
}

/** A receiver that seems to be down gets one request at a time. */
export function isProbing({ outage, quarantine }: FeedState): boolean {
  return quarantine !== undefined || outage?.retryAt !== undefined;
}
