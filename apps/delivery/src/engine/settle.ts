import { randomUUID } from 'node:crypto';
import { FEEDS, type FeedType } from '#domain';
import type { Attempt } from '#storage';
import type { Backlog, Flight } from './backlog.js';
import type { Draft } from './draft.js';
import { afterFailure, backoffMs, recovered, type Failure } from './health.js';
import type { Outcome } from './kind.js';
import { originOf, RETRY } from './ranks.js';

const KEEP_ATTEMPTS_MS = 30 * 86_400_000;

/** A flight that has ended, with what came of it. */
export interface Landing {
  readonly type: FeedType;
  readonly servicePrincipalId: string | undefined;
  readonly flight: Flight;
  readonly outcome: Outcome;
  readonly durationMs: number;
  readonly now: number;
}

const STATUS = { sent: 'success', skipped: 'skipped' } as const;

function resultOf(outcome: Outcome): Pick<Attempt, 'status' | 'error'> {
  if ('error' in outcome) return { status: 'failure', error: outcome.error };
  if (outcome.status === 'hold') return { status: 'skipped', error: outcome.reason };
  return { status: STATUS[outcome.status] };
}

function logAttempt(
  draft: Draft,
  { type, servicePrincipalId, flight, outcome, durationMs, now }: Landing,
): void {
  const { tenantId, feedId, cycle, attempts } = draft.state;
  const result = resultOf(outcome);
  const running = cycle?.endedAt === undefined ? cycle : undefined;
  if (running && outcome.status !== 'hold' && flight.requestId === undefined) {
    const count = 'error' in outcome ? 'failed' : outcome.status;
    draft.update({ cycle: { ...running, [count]: running[count] + 1 } });
  }
  if (!outcome.report && result.status !== 'failure' && flight.requestId === undefined) return;
  draft.update({ attempts: attempts + 1 });
  draft.attempts.push({
    servicePrincipalId,
    ...(outcome.report ?? { action: 'other' }),
    ...result,
    tenantId,
    feedId,
    id: flight.requestId ?? randomUUID(),
    number: attempts + 1,
    kind: FEEDS[type].kind,
    objectId: flight.entry.objectId,
    cycleId: running?.id,
    at: now,
    durationMs,
    expiresAt: now + KEEP_ATTEMPTS_MS,
  });
}

function scheduleRetry(draft: Draft, flight: Flight, failure: Failure, now: number): void {
  const entry = draft.entry(flight.entry.key) ?? flight.entry;
  const failures = entry.failures + 1;
  const wait = flight.arrived ? {} : { rank: RETRY, dueAt: now + backoffMs(failures) };
  draft.setEntry(entry.key, { ...entry, failures, ...wait });
  draft.state = afterFailure(draft.state, failure, entry.failures === 0, now);
}

/** The entry stays pending, so one whose hold is passed over is judged again when the feed goes on. */
function hold(draft: Draft, backlog: Backlog, { flight, now }: Landing, reason: string): void {
  if (flight.isOvertaken) return;
  draft.update({ hold: { since: now, reason } });
  for (const other of backlog.flights.values()) other.isOvertaken = true;
}

/** Stores what came of a flight: its attempt, its entry's fate, and what it says of the receiver. */
export async function settle(draft: Draft, backlog: Backlog, landing: Landing): Promise<void> {
  const { flight, outcome, now } = landing;
  const { entry, requestId } = flight;
  await draft.load([entry.key]);
  backlog.flights.delete(entry.objectId);
  logAttempt(draft, landing);
  if (flight.isPurged) draft.purged.push(entry.objectId);

  if (requestId !== undefined) {
    draft.removedRequests.push(requestId);
    // A request without an answer may yet be carried out, so the feed must come back to the object.
    if (outcome.status === 'unavailable') scheduleRetry(draft, flight, outcome, now);
  } else if ('error' in outcome) scheduleRetry(draft, flight, outcome, now);
  else if (outcome.status === 'hold') hold(draft, backlog, landing, outcome.reason);
  else draft.setEntry(entry.key, flight.arrived);

  if (outcome.status !== 'sent' && outcome.status !== 'skipped') return;
  if (outcome.status === 'sent') draft.state = { ...recovered(draft.state), lastSuccessAt: now };
  await backlog.add(
    draft,
    outcome.followUp ?? {},
    { origin: originOf(entry), since: entry.since, latest: entry.latest },
    now,
  );
  if (draft.state.pending === 0) draft.state = { ...recovered(draft.state), lastError: undefined };
}
