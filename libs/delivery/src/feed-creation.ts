import type { DirectoryEvent } from '#domain';
import type { DirectoryStore, FeedKey } from '#storage';

/** The event that created a feed. */
export async function creationOf(
  directory: DirectoryStore,
  { tenantId, feedId }: FeedKey,
): Promise<DirectoryEvent | undefined> {
  return (await directory.events(tenantId, { objectId: feedId, limit: 1 }))[0];
}
