import { isGuid } from '#domain';
import type { FeedKey } from '#storage';
import type { AllStores } from './stores.js';

type Stores = Pick<AllStores, 'directory' | 'delivery'>;

const PAGE = 500;

/** Nobody can purge a person whom the restored log never had, so their details are cleared now. */
async function forgetTheVanished({ directory, delivery }: Stores, feed: FeedKey): Promise<void> {
  let after: string | undefined = '';
  while (after !== undefined) {
    const keys: string[] = (await delivery.linkPage(feed, after, PAGE)).map(({ key }) => key);
    const ids = keys.filter(isGuid);
    const present = new Set((await directory.objects(feed.tenantId, ids)).map(({ id }) => id));
    const vanished = ids.filter((id) => !present.has(id));
    if (vanished.length > 0) await delivery.purge(feed.tenantId, vanished);
    after = keys[PAGE - 1];
  }
}

/**
 * Makes what delivery remembers fit the restored logs, of one tenant or of all. A feed that stays
 * keeps its links, and its worker begins it again on seeing the log's new epoch.
 */
export async function restoreDelivery(stores: Stores, tenantId?: string): Promise<void> {
  const { directory, delivery } = stores;
  // A feed that had been deleted would otherwise pass for a new one, which has missed nothing.
  for (const feed of await directory.feeds(tenantId)) {
    if (await delivery.feed(feed)) continue;
    const empty = { holder: '', epoch: '', position: 0, pending: 0, attempts: 0, scans: [] };
    await delivery.commit({ ...feed, ...empty, version: 1, startsAs: 'lost' });
  }
  for (const feed of await delivery.feeds(tenantId)) {
    const [object] = await directory.objects(feed.tenantId, [feed.feedId]);
    if (object) await forgetTheVanished(stores, feed);
    else if (await directory.head(feed.tenantId)) await delivery.dropFeed(feed);
    else await delivery.dropTenant(feed.tenantId);
  }
}
