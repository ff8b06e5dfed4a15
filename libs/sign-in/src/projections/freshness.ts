import {
  Inject,
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { Clock, SYSTEM_LOG } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import { ProjectionStore } from '#storage';
import { temporarilyUnavailable } from '../errors/sign-in-error.js';
import type { LogView } from './log-view.js';
import { WorkerReports } from './worker-reports.js';

const READ_INTERVAL_MS = 5_000;
const CONSEQUENCE = 'A revocation could have been missed, so no tokens are issued.';

/** Stops issuance once a log's projection may be older than `--max-staleness`. */
@Injectable()
export class Freshness implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly reports: WorkerReports;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    store: ProjectionStore,
    private readonly clock: Clock,
  ) {
    this.reports = new WorkerReports(store, clock);
  }

  /** Even an idle process reads the reports, so that it knows their ages if the clock is set back. */
  onApplicationBootstrap(): void {
    if (this.settings.maxStaleness === 0) return;
    // A failed read is not reported here, because the next request that needs one makes its own.
    const read = (): void => void this.reports.read().catch(() => undefined);
    this.timer = setInterval(read, READ_INTERVAL_MS).unref();
    read();
  }

  beforeApplicationShutdown(): void {
    clearInterval(this.timer);
  }

  async require(view: LogView): Promise<void> {
    const { maxStaleness } = this.settings;
    if (maxStaleness === 0) return;
    if (this.reports.ageOf(view.id) > maxStaleness) await this.requireNewerReport(view);
    const { parked } = view.checkpoint;
    if (parked && parked.since < this.clock.now() - maxStaleness) {
      const log = view.id === SYSTEM_LOG ? 'the system log' : `tenant ${view.id}`;
      throw temporarilyUnavailable(
        `The sign-in data is stale: SYNC has had ${log} parked for longer than --max-staleness. ${CONSEQUENCE}`,
      );
    }
  }

  private async requireNewerReport(view: LogView): Promise<void> {
    await this.clock.settled?.();
    await this.reports.read();
    if (this.reports.ageOf(view.id) <= this.settings.maxStaleness) return;
    throw temporarilyUnavailable(
      `The sign-in data is stale: SYNC has not been known to be current within --max-staleness. ${CONSEQUENCE}`,
    );
  }
}
