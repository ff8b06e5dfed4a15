import { Injectable } from '@nestjs/common';
import { Clock, isInFuture } from '#domain';
import { endAllSessions, Logger } from '#platform';
import {
  allLogs,
  DirectoryStore,
  ExpiringStore,
  RefreshTokenStore,
  SyncStore,
  type Checkpoint,
  type InboxEntry,
  type WorkerReport,
} from '#storage';
import { LogLocks } from '../log-locks.js';
import { nextVersion } from '../next-checkpoint.js';
import { rewriteInbox } from '../rewrite-inbox.js';
import { sideBySide } from '../side-by-side.js';

/** What expires outlasts its time by as much as the clock was ahead. This much is borne. */
const MOST_OVERTIME_MS = 86_400_000;

/**
 * Returns the entries that were received in the future, as if they had been received now. `earlier`
 * has each object's last due time in the pages before this one.
 */
function rewoundEntries(
  page: readonly InboxEntry[],
  earlier: ReadonlyMap<string, number>,
  now: number,
): InboxEntry[] {
  const lastDueAt = new Map<string, number>();
  return page.flatMap((entry) => {
    const { subject } = entry.event;
    const ahead = isInFuture(entry.receivedAt, now) ? entry.receivedAt - now : 0;
    // Within one object, due times never decrease.
    const notBefore = lastDueAt.get(subject) ?? earlier.get(subject) ?? 0;
    const dueAt = Math.max(entry.dueAt - ahead, notBefore);
    lastDueAt.set(subject, dueAt);
    return ahead > 0 ? [{ ...entry, dueAt: Math.min(dueAt, entry.dueAt), receivedAt: now }] : [];
  });
}

function rewoundCheckpoint(checkpoint: Checkpoint, now: number): Checkpoint {
  const { parked, rebuild, retired } = checkpoint;
  const rewound = (time: number): number => (isInFuture(time, now) ? now : time);
  return {
    ...checkpoint,
    parked: parked && { ...parked, since: rewound(parked.since), retryAt: rewound(parked.retryAt) },
    rebuild: rebuild && { ...rebuild, leaseUntil: rewound(rebuild.leaseUntil ?? 0) },
    retired: retired.map((each) => ({ ...each, dropAt: rewound(each.dropAt) })),
  };
}

/** Brings back the times that were stored while the clock was ahead, which could be years away. */
@Injectable()
export class Rewinder {
  constructor(
    private readonly store: SyncStore,
    private readonly directory: DirectoryStore,
    private readonly expiring: ExpiringStore,
    private readonly refreshTokens: RefreshTokenStore,
    private readonly locks: LogLocks,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** Does nothing unless one of the reports shows that the clock has gone back. */
  async rewindIfAhead(reports: readonly WorkerReport[]): Promise<void> {
    const now = this.clock.now();
    const ahead = reports.filter(({ lastSeenAt }) => isInFuture(lastSeenAt, now));
    if (ahead.length === 0) return;
    const logs = (await allLogs(this.directory, this.store)).filter(
      ({ checkpoint }) => checkpoint && (checkpoint.waiting > 0 || checkpoint.wakeAt !== undefined),
    );
    await sideBySide(logs, ({ log }) => this.locks.hold(log, () => this.rewind(log)));
    const aheadMs = Math.max(...ahead.map(({ lastSeenAt }) => lastSeenAt)) - now;
    if (aheadMs > MOST_OVERTIME_MS) {
      await endAllSessions({ expiring: this.expiring, refreshTokens: this.refreshTokens });
    }
    for (const { id } of ahead) await this.store.forgetWorker(id);
    this.logger.warn({ aheadMs }, 'the clock has gone back, so due times were moved back too');
  }

  private async rewind(log: string): Promise<void> {
    const lastDueAt = new Map<string, number>();
    await rewriteInbox(
      this.store,
      log,
      (page) => rewoundEntries(page, lastDueAt, this.clock.now()),
      (page) => page.forEach(({ event, dueAt }) => lastDueAt.set(event.subject, dueAt)),
    );
    for (let committed = false; !committed;) {
      const stored = await this.store.checkpoint(log);
      if (!stored) return;
      const checkpoint = nextVersion(rewoundCheckpoint(stored, this.clock.now()), 0);
      committed = await this.store.commit({ checkpoint });
    }
  }
}
