import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { DeliveryLease, DeliveryStore, FeedKey } from '#storage';

interface Sighting {
  readonly beat: number;
  readonly since: number;
  /** Its lease has been renewed since this worker first saw it. */
  readonly hasRenewed: boolean;
}

function hasExited({ host, pid }: DeliveryLease): boolean {
  if (host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function weight(worker: string, { tenantId, feedId }: FeedKey): string {
  return createHash('sha256').update(`${worker} ${tenantId} ${feedId}`).digest('hex');
}

/** What one worker knows of the others: whose lease stands, and who should hold which feed. */
export class Peers {
  private seen = new Map<string, Sighting>();

  /** Workers that share SQLite's files share a machine, so a dead process can be told at once. */
  constructor(
    private readonly store: DeliveryStore,
    private readonly leaseMs: number,
    private readonly shareMachine: boolean,
  ) {}

  /** Reads the leases, and ends those that have run out. */
  async look(): Promise<void> {
    let leases = await this.store.leases();
    const isOver = (lease: DeliveryLease): boolean => {
      const last = this.seen.get(lease.id);
      const isSilent = last?.beat === lease.beat && performance.now() - last.since > this.leaseMs;
      return isSilent || (this.shareMachine && hasExited(lease));
    };
    const over = leases.filter(isOver);
    for (const { id, beat } of over) await this.store.endLease(id, beat);
    if (over.length > 0) leases = await this.store.leases();
    const since = performance.now();
    this.seen = new Map(
      leases.map(({ id, beat }) => {
        const last = this.seen.get(id);
        return [id, last?.beat === beat ? last : { beat, since, hasRenewed: last !== undefined }];
      }),
    );
  }

  hasLease(worker: string): boolean {
    return this.seen.has(worker);
  }

  /** Rendezvous hashing among the workers that are plainly alive, so that feeds spread and stay. */
  isMeantFor(worker: string, feed: FeedKey): boolean {
    return [...this.seen].every(([id, { since, hasRenewed }]) => {
      const isLively = hasRenewed && performance.now() - since < this.leaseMs / 2;
      return id === worker || !isLively || weight(id, feed) < weight(worker, feed);
    });
  }
}
