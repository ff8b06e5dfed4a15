import type { Lag } from './lag.js';

export const SAMPLE_INTERVAL_MS = 60_000;

/** One sample holds at most this many logs, however many are busy or behind. */
export const MOST_LOGS_SAMPLED = 500;

/** The rates are events a second since the sample before, and are null if there was none. */
export type Figures = readonly [
  scheduled: number,
  overdue: number,
  oldestPendingSeconds: number,
  storedPerSecond: number | null,
  appliedPerSecond: number | null,
];

/** What a sample says of the logs that it leaves out. */
export type OtherLogs =
  /** They were current, and had no events. */
  | 'idle'
  /** They were current, and their rates are not known. */
  | 'current'
  | 'unknown';

export interface LagSample {
  readonly at: number;
  readonly overall: Figures;
  readonly logs: ReadonlyMap<string, Figures>;
  readonly others: OtherLogs;
}

export type LogReading = Pick<
  Lag,
  'head' | 'pending' | 'scheduled' | 'overdue' | 'oldestPendingSeconds'
>;

/** Every log's lag at one time. */
export interface LagReading {
  readonly at: number;
  readonly logs: ReadonlyMap<string, LogReading>;
}

/** A rate over a longer time would spread its events over minutes in which nothing was measured. */
const LONGEST_RATE_MS = 2.5 * SAMPLE_INTERVAL_MS;

export function isRecent(before: LagReading | undefined, now: number): before is LagReading {
  return before !== undefined && before.at < now && now - before.at <= LONGEST_RATE_MS;
}

interface Movement extends LogReading {
  readonly log: string;
  readonly stored: number;
  readonly applied: number;
}

function movementOf(log: string, now: LogReading, before: LogReading | undefined): Movement {
  const { head = 0, pending = 0 } = before ?? {};
  const applied = Math.max(0, now.head - now.pending - (head - pending));
  return { ...now, log, stored: Math.max(0, now.head - head), applied };
}

/** Keeps only the logs that are behind or have had events, so an idle tenant costs no storage. */
export function sampleOf({ at, logs }: LagReading, before: LagReading | undefined): LagSample {
  const hasRates = isRecent(before, at);
  const rate = (events: number): number | null =>
    hasRates ? Math.round((events * 100_000) / (at - before.at)) / 100 : null;
  const figuresOf = (some: readonly Movement[]): Figures => {
    const sum = (name: 'scheduled' | 'overdue' | 'stored' | 'applied'): number =>
      some.reduce((total, each) => total + each[name], 0);
    const oldest = some.reduce((most, each) => Math.max(most, each.oldestPendingSeconds), 0);
    const [stored, applied] = [rate(sum('stored')), rate(sum('applied'))];
    return [sum('scheduled'), sum('overdue'), Math.round(oldest), stored, applied];
  };

  const active: Movement[] = [];
  for (const [log, now] of logs) {
    const earlier = hasRates ? before.logs.get(log) : now;
    if (now.pending > 0 || earlier?.pending || now.head !== earlier?.head) {
      active.push(movementOf(log, now, earlier));
    }
  }
  active.sort(
    (a, b) =>
      b.oldestPendingSeconds - a.oldestPendingSeconds ||
      b.pending - a.pending ||
      b.stored - a.stored,
  );
  const firstLeftOut = active[MOST_LOGS_SAMPLED];
  const kept = active.slice(0, MOST_LOGS_SAMPLED);
  return {
    at,
    overall: figuresOf(active),
    logs: new Map(kept.map((each) => [each.log, figuresOf([each])])),
    others: firstLeftOut?.pending ? 'unknown' : firstLeftOut || !hasRates ? 'current' : 'idle',
  };
}
