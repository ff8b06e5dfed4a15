import { giveWay } from '#limiter';
import type { InboxEntry, SyncStore } from '#storage';
import { nextVersion } from './next-checkpoint.js';
import { PAGE } from './schedule.js';

/**
 * Goes through a log's inbox in order, and stores the entries that `change` returns for each page.
 * If another writer comes first, that page is read and changed again.
 */
export async function rewriteInbox(
  store: SyncStore,
  log: string,
  change: (page: readonly InboxEntry[]) => InboxEntry[] | Promise<InboxEntry[]>,
  onStored: (page: readonly InboxEntry[]) => void = () => undefined,
): Promise<void> {
  for (let after: number | undefined = 0; after !== undefined; await giveWay(log)) {
    const stored = await store.checkpoint(log);
    if (!stored) return;
    const { entries, isFull } = await store.inboxPage(log, { after, limit: PAGE });
    const enqueue = await change(entries);
    const checkpoint = nextVersion(stored, 0);
    if (enqueue.length > 0 && !(await store.commit({ checkpoint, enqueue }))) continue;
    const changed = new Map(enqueue.map((entry) => [entry.event.position, entry]));
    onStored(entries.map((entry) => changed.get(entry.event.position) ?? entry));
    after = isFull ? entries.at(-1)?.event.position : undefined;
  }
}
