import { Query, QueryHandler } from '@nestjs/cqrs';
import { Clock } from '#domain';
import { isoTime, LagHistory, SAMPLE_INTERVAL_MS } from '#lag';
import type { LagHistoryResponse } from '#schema';
import { DirectoryStore, ExpiringStore } from '#storage';
import { StateReader } from '../../core/state/state-reader.js';

/** The last 24 hours of one log's lag or, without a log, of all together. */
export class ReadLagHistory extends Query<LagHistoryResponse> {
  constructor(readonly log?: string) {
    super();
  }
}

@QueryHandler(ReadLagHistory)
export class ReadLagHistoryHandler {
  constructor(
    private readonly directory: DirectoryStore,
    private readonly expiring: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  async execute({ log }: ReadLagHistory): Promise<LagHistoryResponse> {
    const organization =
      log === undefined
        ? undefined
        : await new StateReader(this.directory, log).find(log, 'organization');
    const createdAt = organization ? Date.parse(organization.createdDateTime) : 0;
    const points = await new LagHistory(this.expiring).read(this.clock.now(), log);
    const value = points
      .filter(([at]) => at >= createdAt)
      .map(([at, figures]) => {
        const [scheduled, overdue, oldestPendingSeconds, storedPerSecond, appliedPerSecond] =
          figures;
        const rates = { storedPerSecond, appliedPerSecond };
        return { at: isoTime(at), scheduled, overdue, oldestPendingSeconds, ...rates };
      });
    return { intervalSeconds: SAMPLE_INTERVAL_MS / 1000, value };
  }
}
