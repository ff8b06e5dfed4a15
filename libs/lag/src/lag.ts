import {
  follows,
  type Checkpoint,
  type DirectoryStore,
  type LogHead,
  type SyncStore,
} from '#storage';

export type SyncState = 'current' | 'provisioning' | 'lagging' | 'paused' | 'parked';

/** Worst last. */
export const SYNC_STATES: readonly SyncState[] = [
  'current',
  'provisioning',
  'paused',
  'lagging',
  'parked',
];

/** How late an event must be to count as overdue. */
export const GRACE_MS = 5_000;

/** How far SYNC is behind one log. */
export interface Lag {
  readonly tenantId: string;
  readonly state: SyncState;
  readonly head: number;
  readonly published: number;
  readonly received: number;
  /** Every event up to here is applied. */
  readonly applied: number;
  /** Events in the log that are not applied yet: `scheduled` and `overdue` together. */
  readonly pending: number;
  readonly scheduled: number;
  /** Well past their due time, or not even received well after they were stored. */
  readonly overdue: number;
  readonly oldestPendingSeconds: number;
  readonly paused: boolean;
  readonly rebuilding: boolean;
  readonly parked: {
    since: string;
    position: number;
    error: string;
    attempts: number;
    retryAt: string;
  } | null;
}

export interface LagSources {
  readonly directory: DirectoryStore;
  readonly sync: SyncStore;
}

export function isoTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

/** The checkpoint, unless it counts another life of the log and so says nothing of this one. */
export function ownCheckpoint(
  head: LogHead,
  stored: Checkpoint | undefined,
): Checkpoint | undefined {
  return stored && follows(stored, head) ? stored : undefined;
}

function stateOf(stored: Checkpoint | undefined, pending: number, overdue: number): SyncState {
  if (stored?.parked) return 'parked';
  if (stored?.paused) return 'paused';
  if (overdue > 0) return 'lagging';
  return pending > 0 ? 'provisioning' : 'current';
}

/**
 * Goes by the log's head and not by any worker's word, so a dead worker shows as growing lag. Read
 * the checkpoint before the head.
 */
export async function measureLag(
  { directory, sync }: LagSources,
  head: LogHead,
  stored: Checkpoint | undefined,
  now: number,
): Promise<Lag> {
  const { log } = head;
  const { received = 0, waiting = 0, paused = false } = ownCheckpoint(head, stored) ?? {};
  const cutOff = now - GRACE_MS;
  const pending = head.position - received + waiting;
  let applied = received;
  let overdue = 0;
  let oldestAt = now;
  if (received < head.position) {
    const backlog = await directory.backlog(log, received, cutOff);
    overdue += backlog.older;
    oldestAt = backlog.oldestAt ?? now;
  }
  const [first] = waiting > 0 ? await sync.inbox(log, { limit: 1 }) : [];
  if (first) {
    applied = Math.min(applied, first.event.position - 1);
    overdue += await sync.countDueBefore(log, cutOff, paused);
    oldestAt = Math.min(oldestAt, Date.parse(first.event.time));
  }
  overdue = Math.min(overdue, pending);
  const parked = stored?.parked;
  return {
    tenantId: log,
    state: stateOf(stored, pending, overdue),
    head: head.position,
    published: head.published,
    received,
    applied,
    pending,
    scheduled: pending - overdue,
    overdue,
    oldestPendingSeconds: Math.max(0, now - oldestAt) / 1000,
    paused: stored?.paused ?? false,
    rebuilding: stored?.rebuild !== undefined,
    parked: parked
      ? { ...parked, since: isoTime(parked.since), retryAt: isoTime(parked.retryAt) }
      : null,
  };
}
