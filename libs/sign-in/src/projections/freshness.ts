import { Inject, Injectable } from '@nestjs/common';
import { Clock, SYSTEM_LOG } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import { ProjectionStore } from '#storage';
import { temporarilyUnavailable } from '../errors/sign-in-error.js';
import type { LogView } from './log-view.js';

const CONSEQUENCE = 'A revocation could have been missed, so no tokens are issued.';

/** Stops issuance once the projections may be older than `--max-staleness`. */
@Injectable()
export class Freshness {
  private currentAt = -Infinity;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: ProjectionStore,
    private readonly clock: Clock,
  ) {}

  async require(view: LogView): Promise<void> {
    if (this.settings.maxStaleness === 0) return;
    const oldest = this.clock.now() - this.settings.maxStaleness;
    if (this.currentAt < oldest) {
      const workers = await this.store.workers();
      this.currentAt = Math.max(this.currentAt, ...workers.map((w) => w.currentAt ?? -Infinity));
    }
    if (this.currentAt < oldest) {
      throw temporarilyUnavailable(
        `The sign-in data is stale: SYNC has not been known to be current within --max-staleness. ${CONSEQUENCE}`,
      );
    }
    if ((view.checkpoint.parked?.since ?? Infinity) < oldest) {
      const log = view.id === SYSTEM_LOG ? 'the system log' : `tenant ${view.id}`;
      throw temporarilyUnavailable(
        `The sign-in data is stale: SYNC has had ${log} parked for longer than --max-staleness. ${CONSEQUENCE}`,
      );
    }
  }
}
