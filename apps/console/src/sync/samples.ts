import type { BacklogResponse } from '#schema';

/** An event counts as overdue once it is this late. libs/lag uses the same figure. */
export const GRACE_MS = 5_000;

/** A worker that has been silent for this long counts as down. Workers report far more often. */
const SILENCE_MS = 120_000;

export function isWorkerSilent(seenAt: string | null, now: number): boolean {
  return seenAt === null || Date.parse(seenAt) < now - SILENCE_MS;
}

export const WINDOW_MS = 10 * 60_000;

export interface Sample {
  readonly at: number;
  readonly scheduled: number;
  readonly overdue: number;
  readonly oldestSeconds: number;
  /** These two are running totals of events. */
  readonly stored: number;
  readonly applied: number;
  /** These two are rates, in events a second since the previous sample, if there was one. */
  readonly storedRate: number | null;
  readonly appliedRate: number | null;
}

/** `stored` is how many events the logs hold. It falls when a tenant is deleted. */
export function withSample(
  samples: readonly Sample[],
  lag: BacklogResponse & { now: string },
  stored: number,
): readonly Sample[] {
  const at = Date.parse(lag.now);
  const last = samples.at(-1);
  if (last && at <= last.at) return at === last.at ? samples : withSample([], lag, stored);
  const applied = stored - lag.pending;
  const rate = (total: number, before = total): number | null =>
    last ? Math.round((Math.max(0, total - before) * 10_000) / (at - last.at)) / 10 : null;
  const sample = {
    at,
    scheduled: lag.scheduled,
    overdue: lag.overdue,
    oldestSeconds: Math.round(lag.oldestPendingSeconds),
    stored,
    applied,
    storedRate: rate(stored, last?.stored),
    appliedRate: rate(applied, last?.applied),
  };
  return [...samples.filter((each) => each.at > at - WINDOW_MS), sample];
}
