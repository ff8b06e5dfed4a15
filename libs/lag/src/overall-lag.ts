import { setImmediate as nextTurn } from 'node:timers/promises';
import { SYSTEM_LOG } from '#domain';
import { surveyLogs } from '#storage';
import type { LogReading } from './lag-samples.js';
import { measureLag, SYNC_STATES, type Lag, type LagSources, type SyncState } from './lag.js';

export interface OverallLag {
  /** The worst of any log. */
  readonly state: SyncState;
  readonly pending: number;
  readonly scheduled: number;
  readonly overdue: number;
  readonly oldestPendingSeconds: number;
  /** Stored, but not yet on the channel. */
  readonly relayBacklog: number;
  /** Events in all logs. With `pending`, its growth gives the throughput. */
  readonly stored: number;
  readonly tenantCount: number;
  readonly parkedTenants: number;
  /** The logs that are not current or are being rebuilt, worst first. */
  readonly behind: readonly Lag[];
}

/** Each log that is behind takes queries, and SQLite answers them without letting other work in. */
const BEHIND_PER_TURN = 100;
const EVERY_LOG = 2 ** 31 - 1;

function worstFirst(a: Lag, b: Lag): number {
  return (
    SYNC_STATES.indexOf(b.state) - SYNC_STATES.indexOf(a.state) ||
    b.oldestPendingSeconds - a.oldestPendingSeconds
  );
}

async function lagOf(sources: LagSources, log: string, now: number): Promise<Lag | undefined> {
  const checkpoint = await sources.sync.checkpoint(log);
  const head = await sources.directory.head(log);
  return head && measureLag(sources, head, checkpoint, now);
}

/** `visit` is shown the lag of every log, also of those that are current. */
export async function measureOverallLag(
  sources: LagSources,
  now: number,
  visit?: (log: string, reading: LogReading) => void,
): Promise<OverallLag> {
  const { settled, others } = await surveyLogs(sources.directory, sources.sync);
  const totals = { relayBacklog: 0, stored: 0, tenantCount: 0 };
  const count = (log: string, reading: LogReading): void => {
    totals.stored += reading.head;
    totals.tenantCount += Number(log !== SYSTEM_LOG);
    visit?.(log, reading);
  };
  for (const [log, head] of settled) {
    count(log, { head, pending: 0, scheduled: 0, overdue: 0, oldestPendingSeconds: 0 });
  }
  const behind: Lag[] = [];
  for (; others.length > 0; await nextTurn()) {
    const some = others.splice(0, BEHIND_PER_TURN);
    for (const lag of await Promise.all(some.map((log) => lagOf(sources, log, now)))) {
      if (lag) count(lag.tenantId, lag);
      if (lag && (lag.state !== 'current' || lag.rebuilding)) behind.push(lag);
    }
  }
  // SYNC also reads the logs itself, so a log that is current may still be unpublished.
  for (const { position, published } of await sources.directory.unpublished(EVERY_LOG)) {
    totals.relayBacklog += position - published;
  }
  behind.sort(worstFirst);
  const sum = (of: (lag: Lag) => number): number =>
    behind.reduce((total, lag) => total + of(lag), 0);
  return {
    state: behind[0]?.state ?? 'current',
    pending: sum(({ pending }) => pending),
    scheduled: sum(({ scheduled }) => scheduled),
    overdue: sum(({ overdue }) => overdue),
    oldestPendingSeconds: behind.reduce(
      (oldest, lag) => Math.max(oldest, lag.oldestPendingSeconds),
      0,
    ),
    ...totals,
    parkedTenants: sum(({ parked }) => Number(parked !== null)),
    behind,
  };
}
