import { creationOf } from '#delivery';
import type { FeedKey, FeedState } from '#storage';
import type { EngineParts } from './engine-parts.js';
import { HeldFeed } from './held-feed.js';
import type { Lease } from './lease.js';
import { openRanks } from './ranks.js';
import { LOOK_AHEAD } from './sender.js';

async function firstState(parts: EngineParts, key: FeedKey): Promise<FeedState | undefined> {
  const { directory, store, clock } = parts;
  const [head, created] = [await directory.head(key.tenantId), await creationOf(directory, key)];
  if (!head || !created) return undefined;
  const isLost = Date.parse(created.time) < (await store.createdAt(clock.now()));
  const cursor = { epoch: head.epoch, position: head.position };
  const empty = { version: 0, holder: '', pending: 0, attempts: 0, scans: [] };
  return { ...key, ...cursor, ...empty, startsAs: isLost ? 'lost' : 'new' };
}

/** The entries that the last worker may have been sending, since it took them from these heads. */
async function queueHeads({ store }: EngineParts, state: FeedState): Promise<Set<string>> {
  const ranges = state.pending > 0 ? openRanks(state) : [];
  const queues = await Promise.all(ranges.map((range) => store.queue(state, range, LOOK_AHEAD)));
  return new Set(queues.flat().map(({ key }) => key));
}

/** Takes a feed that nobody holds. Returns nothing if it is gone, or another worker came first. */
export async function claim(
  parts: EngineParts,
  lease: Lease,
  key: FeedKey,
  stored: FeedState | undefined,
): Promise<HeldFeed | undefined> {
  const [feed] = await parts.directory.objects(key.tenantId, [key.feedId]);
  const kind = parts.kinds.find(({ type }) => type === (feed?.objectType as string));
  const before = kind && (stored ?? (await firstState(parts, key)));
  if (!feed || !kind || !before) return undefined;
  const state = { ...before, holder: lease.id, version: before.version + 1 };
  const inherited = await queueHeads(parts, before);
  if (await parts.store.commit(state)) {
    return new HeldFeed(parts, kind, lease, feed, state, inherited);
  }
  // Only a removal that was broken off leaves a state that stays as it was and refuses its commit.
  if ((await parts.store.feed(key))?.version === before.version) await parts.store.dropFeed(key);
  return undefined;
}
