import { Gauge, type Registry } from 'prom-client';
import { FEEDS, type Clock } from '#domain';
import type { FeedStatusResponse } from '#schema';
import { measureFeeds, type DeliverySources } from './feed-status.js';

type Feeds = readonly FeedStatusResponse[];

const inState = (feeds: Feeds, wanted: FeedStatusResponse['state']): number =>
  feeds.filter(({ state }) => state === wanted).length;

const GAUGES: readonly (readonly [name: string, help: string, of: (feeds: Feeds) => number])[] = [
  ['tenantry_delivery_feeds', 'Jobs and subscriptions that are not paused.', (f) => f.length],
  [
    'tenantry_delivery_pending',
    'Objects and events that wait for delivery.',
    (feeds) => feeds.reduce((sum, { pending }) => sum + pending, 0),
  ],
  [
    'tenantry_delivery_oldest_pending_seconds',
    'Age of the oldest of those, apart from feeds that are held or in quarantine.',
    (feeds) =>
      feeds
        .filter(({ state }) => state !== 'held' && state !== 'quarantine')
        .reduce((oldest, feed) => Math.max(oldest, feed.oldestPendingSeconds), 0),
  ],
  ['tenantry_delivery_quarantined_feeds', 'Feeds in quarantine.', (f) => inState(f, 'quarantine')],
  ['tenantry_delivery_held_feeds', 'Feeds that wait for approval.', (f) => inState(f, 'held')],
];

/** Measured at each scrape. They are the same from every process, so take the `max`, not the sum. */
export function registerDeliveryGauges(
  registry: Registry,
  sources: DeliverySources,
  clock: Clock,
): void {
  // One scrape collects its gauges together, and they share one reading.
  let underWay: Promise<Feeds | undefined> | undefined;
  const reading = (): Promise<Feeds | undefined> =>
    (underWay ??= measureFeeds(sources, clock.now())
      .catch(() => undefined)
      .finally(() => (underWay = undefined)));

  for (const [name, help, of] of GAUGES) {
    new Gauge({
      name,
      help,
      labelNames: ['kind'],
      registers: [registry],
      async collect() {
        const running = (await reading())?.filter(({ state }) => state !== 'paused');
        for (const { kind } of Object.values(FEEDS)) {
          this.set({ kind }, running ? of(running.filter((feed) => feed.kind === kind)) : NaN);
        }
      },
    });
  }
}
