import { setImmediate as nextTurn } from 'node:timers/promises';
import { SYSTEM_LOG } from '#domain';
import { allLogs } from '#storage';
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

function worstFirst(a: Lag, b: Lag): number {
  return (
    SYNC_STATES.indexOf(b.state) - SYNC_STATES.indexOf(a.state) ||
    b.oldestPendingSeconds - a.oldestPendingSeconds
  );
}

/** `visit` is shown the lag of every log, also of those that are current. */
export async function measureOverallLag(
  sources: LagSources,
  now: number,
  visit?: (lag: Lag) => void,
): Promise<OverallLag> {
  const totals = { relayBacklog: 0, stored: 0, tenantCount: 0 };
  const behind: Lag[] = [];
  for (const { head, checkpoint } of await allLogs(sources.directory, sources.sync)) {
    if (!head) continue;
    totals.relayBacklog += head.position - head.published;
    totals.stored += head.position;
    totals.tenantCount += Number(head.log !== SYSTEM_LOG);
    const lag = await measureLag(sources, head, checkpoint, now);
    visit?.(lag);
    if (lag.state === 'current' && !lag.rebuilding) continue;
    behind.push(lag);
    if (behind.length % BEHIND_PER_TURN === 0) await nextTurn();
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
