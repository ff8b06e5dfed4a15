import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { SYSTEM_LOG } from '#domain';
import { ProjectionStore, SharedReads } from '#storage';
import { temporarilyUnavailable } from '../errors/sign-in-error.js';
import { ForecastView, upcomingObjects, type Upcoming } from './forecast.js';
import { LogView } from './log-view.js';
import { RowCache } from './row-cache.js';
import { Snapshot } from './snapshot.js';

/** The STS's and login's only way to the directory's contents. */
@Injectable()
export class ProjectionReader {
  private readonly cache = new RowCache();
  private readonly snapshots = new SharedReads(() => this.take());
  private latestTenant: string | undefined;
  private readonly upcoming = new LRUCache<string, Upcoming, LogView>({
    max: 16,
    ignoreFetchAbort: true,
    fetchMethod: (_state, _stale, { context }) => upcomingObjects(context, this.store),
  });

  constructor(private readonly store: ProjectionStore) {}

  /** Take one for each request: that is what makes a revocation count at once. */
  snapshot(): Promise<Snapshot> {
    return this.snapshots.get(SYSTEM_LOG);
  }

  /** The snapshot as it will be once the tenants' inboxes are applied. */
  forecast(snapshot: Snapshot): Snapshot {
    return new Snapshot(snapshot.system, async (id) => {
      const view = await snapshot.tenantById(id);
      if (!view || view.checkpoint.waiting === 0) return view;
      const upcoming = await this.upcoming.forceFetch(view.state, { context: view });
      return new ForecastView(view.checkpoint, this.store, this.cache, upcoming);
    });
  }

  /** The tenant that was wanted last is read beside the system log, which often spares a trip. */
  private async take(): Promise<Snapshot> {
    const likely = this.latestTenant;
    const [system, early] = await Promise.all([
      this.open(SYSTEM_LOG),
      // One tenant's damaged checkpoint must not fail the others' requests.
      likely === undefined ? undefined : this.open(likely).catch(() => undefined),
    ]);
    if (!system) throw temporarilyUnavailable('SYNC has not provisioned this server yet.');
    return new Snapshot(system, async (id) => {
      this.latestTenant = id;
      return early?.id === id ? early : this.open(id);
    });
  }

  private async open(log: string): Promise<LogView | undefined> {
    const checkpoint = await this.store.checkpoint(log);
    return checkpoint && new LogView(checkpoint, this.store, this.cache);
  }
}
