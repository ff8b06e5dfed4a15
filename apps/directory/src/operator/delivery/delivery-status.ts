import { Query, QueryHandler } from '@nestjs/cqrs';
import { measureFeeds } from '#delivery';
import { Clock, nameOfObject } from '#domain';
import { isoTime } from '#lag';
import { isRolePresent, Problems } from '#platform';
import type { DeliveryStatusResponse, FeedStatusResponse } from '#schema';
import { DeliveryStore, DirectoryStore, ExpiringStore } from '#storage';

const MOST_LISTED = 1_000;

/** Without a tenant, it lists the feeds of all tenants, those that have waited longest first. */
export class DeliveryStatus extends Query<DeliveryStatusResponse> {
  constructor(readonly tenantId?: string) {
    super();
  }
}

@QueryHandler(DeliveryStatus)
export class DeliveryStatusHandler {
  constructor(
    private readonly directory: DirectoryStore,
    private readonly delivery: DeliveryStore,
    private readonly expiring: ExpiringStore,
    private readonly clock: Clock,
    problems: Problems,
  ) {
    problems.watch('delivery', async () =>
      (await isRolePresent(expiring, 'delivery')) || (await directory.feeds()).length === 0
        ? undefined
        : 'There are provisioning jobs or subscriptions, but nothing delivers. Start a process with --role delivery.',
    );
  }

  async execute({ tenantId }: DeliveryStatus): Promise<DeliveryStatusResponse> {
    const { directory, delivery } = this;
    const now = this.clock.now();
    const feeds = await measureFeeds({ directory, delivery }, now, tenantId);
    const listed =
      tenantId === undefined
        ? feeds
            .sort((a, b) => b.oldestPendingSeconds - a.oldestPendingSeconds)
            .slice(0, MOST_LISTED)
        : feeds;
    const value = await Promise.all(listed.map((feed) => this.named(feed)));
    return { now: isoTime(now), delivering: await isRolePresent(this.expiring, 'delivery'), value };
  }

  /** A job has no name of its own, and is known by that of its service principal. */
  private async named(feed: FeedStatusResponse): Promise<FeedStatusResponse> {
    const { kind, tenantId, servicePrincipalId } = feed;
    if (kind !== 'provisioning' || !servicePrincipalId) return feed;
    const [principal] = await this.directory.objects(tenantId, [servicePrincipalId]);
    return { ...feed, name: nameOfObject(principal) ?? feed.name };
  }
}
