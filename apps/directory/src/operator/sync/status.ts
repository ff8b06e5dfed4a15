import { Inject } from '@nestjs/common';
import { Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { Clock, notFound, SYSTEM_LOG } from '#domain';
import { isoTime, measureLag, measureOverallLag } from '#lag';
import { Problems, SETTINGS, type Settings } from '#platform';
import type { LogStatusResponse, OverallStatusResponse } from '#schema';
import { allCurrentAt, DirectoryStore, SyncStore } from '#storage';
import { EventChannel, type PartitionLag } from '#transport';
import { countRemoving } from '../../core/membership/unfinished-rules.js';
import { StateReader } from '../../core/state/state-reader.js';
import { PendingEvents } from '../../core/sync/pending-events.js';

const MOST_LISTED = 100;
const BROKER_TIMEOUT_MS = 1_000;

export class TenantStatus extends Query<LogStatusResponse> {
  constructor(readonly log: string) {
    super();
  }
}

@QueryHandler(TenantStatus)
export class TenantStatusHandler {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly directory: DirectoryStore,
    private readonly sync: SyncStore,
    private readonly queries: QueryBus,
    private readonly clock: Clock,
  ) {}

  async execute({ log }: TenantStatus): Promise<LogStatusResponse> {
    const { directory, sync } = this;
    // This is read before the head, so that the head covers the removals once it is 0.
    const removingGroups = await countRemoving(directory, log);
    const checkpoint = await sync.checkpoint(log);
    const head = await directory.head(log);
    if (!head) throw notFound(log);
    const lag = await measureLag({ directory, sync }, head, checkpoint, this.clock.now());
    const pending =
      lag.pending > 0
        ? await this.queries.execute(new PendingEvents(log, { limit: MOST_LISTED }))
        : [];

    const state = new StateReader(directory, log);
    const names = new Map(
      await state.pickFrom(
        pending.map(({ event }) => event.subject),
        (object) => [object.id, 'displayName' in object ? object.displayName : null] as const,
      ),
    );
    const organization = await state.find(log, 'organization');
    const seenAt = Math.max(0, ...(await sync.workers()).map(({ lastSeenAt }) => lastSeenAt));
    const details = {
      now: isoTime(this.clock.now()),
      workerSeenAt: seenAt ? isoTime(seenAt) : null,
      syncDelay: organization?.syncDelay ?? this.settings.syncDelay,
      waiting: pending.map(({ event, dueAt, delayed, receivedAt }) => ({
        position: event.position,
        type: event.type,
        objectId: event.subject,
        objectType: event.objecttype,
        displayName: names.get(event.subject) ?? null,
        storedAt: event.time,
        receivedAt: receivedAt === undefined ? null : isoTime(receivedAt),
        dueAt: isoTime(dueAt),
        held: delayed && lag.paused,
      })),
    };
    return { ...lag, ...details, removingGroups };
  }
}

export class OverallStatus extends Query<OverallStatusResponse> {}

@QueryHandler(OverallStatus)
export class OverallStatusHandler {
  private brokerRequest: Promise<PartitionLag[] | null> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly directory: DirectoryStore,
    private readonly sync: SyncStore,
    private readonly channel: EventChannel,
    private readonly problems: Problems,
    private readonly clock: Clock,
  ) {}

  async execute(): Promise<OverallStatusResponse> {
    const { directory, sync, settings } = this;
    const now = this.clock.now();
    const [{ behind, ...totals }, workers, rejected, partitions, problems] = await Promise.all([
      measureOverallLag({ directory, sync }, now),
      sync.workers(),
      sync.rejected(),
      this.partitions(),
      this.problems.list(),
    ]);
    const worst = behind.slice(0, MOST_LISTED);
    const tenants = await new StateReader(directory, SYSTEM_LOG).findAll(
      worst.map(({ tenantId }) => tenantId),
      'tenant',
    );
    const currentAt = allCurrentAt(workers, now);
    return {
      ...totals,
      now: isoTime(now),
      mode: settings.mongoUrl ? 'cluster' : 'embedded',
      testMode: settings.testMode,
      syncDelay: settings.syncDelay,
      currentAt: currentAt ? isoTime(currentAt) : null,
      problems,
      tenants: worst.map((lag) => {
        const { displayName = null, domain = null } =
          tenants.find(({ id }) => id === lag.tenantId) ?? {};
        return { ...lag, displayName, domain };
      }),
      workers: workers.map(({ id, lastSeenAt }) => ({ id, lastSeenAt: isoTime(lastSeenAt) })),
      rejectedMessages: rejected.map((message) => ({ ...message, at: isoTime(message.at) })),
      partitions,
    };
  }

  /**
   * Resolves with null if the broker does not answer promptly, because the rest of the status is
   * needed most while the broker is down.
   */
  private partitions(): Promise<PartitionLag[] | null> {
    const request = (this.brokerRequest ??= this.channel
      .partitionLag()
      .catch(() => null)
      .finally(() => (this.brokerRequest = undefined)));
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, BROKER_TIMEOUT_MS, null);
      void request.then(resolve).finally(() => clearTimeout(timer));
    });
  }
}
