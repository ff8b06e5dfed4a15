import { hostname } from 'node:os';
import { Inject, Injectable } from '@nestjs/common';
import { Clock, SYSTEM_LOG } from '#domain';
import { Lifecycle, SETTINGS, type Settings } from '#platform';
import { DirectoryStore, SyncStore, unevenLogs, type WorkerReport } from '#storage';
import { Provisioner } from '../inbox/provisioner.js';
import { sideBySide } from '../side-by-side.js';

const FORGET_WORKER_MS = 3_600_000;
const ALL_LOGS = 2 ** 31 - 1;
const UNFINISHED_REST_MS = 200;
/** With many tenants a sweep takes a while, and then rests this many times as long. */
const REST_FACTOR = 100;

/** Compares every log with its checkpoint: finds lost messages, and proves that SYNC is current. */
@Injectable()
export class Sweeper {
  /** The same after a restart, so that the list of workers doesn't fill with former selves. */
  private readonly workerId: string;
  private hasSwept = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: SyncStore,
    private readonly directory: DirectoryStore,
    private readonly provisioner: Provisioner,
    private readonly clock: Clock,
    lifecycle: Lifecycle,
  ) {
    this.workerId = `${hostname()}:${new URL(settings.listen).port}`;
    lifecycle.requireForReadiness(async () =>
      this.hasSwept ? undefined : 'SYNC has not caught up with the log yet.',
    );
  }

  /** Returns how long to rest. */
  async sweep(): Promise<number> {
    const startedAt = this.clock.now();
    const started = performance.now();
    const uneven = await unevenLogs(this.directory, this.store);
    // Second, so that an event which is received in between is found in one of the two.
    const due = await this.store.dueLogs(startedAt, ALL_LOGS);
    const lagging = [...new Set([...uneven, ...due])];
    const scanMs = performance.now() - started;

    let current = true;
    const catchUp = async (log: string): Promise<void> => {
      if ((await this.provisioner.catchUp(log)) === 'behind') current = false;
    };
    // The system log first: nobody signs in without its keys and tenants.
    if (lagging.includes(SYSTEM_LOG)) await catchUp(SYSTEM_LOG);
    await sideBySide(lagging, catchUp);
    await this.report(current ? startedAt : undefined);
    this.hasSwept ||= current;
    if (!current) return UNFINISHED_REST_MS;

    const { sweepInterval, maxStaleness } = this.settings;
    const rest = Math.max(sweepInterval, Math.min(scanMs * REST_FACTOR, sweepInterval * 4));
    return Math.min(rest, maxStaleness / 4 || Infinity);
  }

  private async report(currentAt: number | undefined): Promise<void> {
    const now = this.clock.now();
    const workers = await this.store.workers();
    const previous = workers.find(({ id }) => id === this.workerId);
    const own = { id: this.workerId, lastSeenAt: now, currentAt: currentAt ?? previous?.currentAt };
    await this.store.reportWorker(own);
    if (currentAt === undefined) return;
    const isGone = (worker: WorkerReport): boolean =>
      worker !== previous && now - worker.lastSeenAt > FORGET_WORKER_MS;
    for (const { id } of workers.filter(isGone)) await this.store.forgetWorker(id);
  }
}
