import type { DeliveryStore, FeedKey, PendingEntry, Work } from '#storage';

/** A feed's work is in phases, numbered from 0, and a later phase waits for the earlier ones. */
export const PHASES = 10;

export function entryKeyOf({ objectId, phase = 0 }: Work): string {
  return `${phase} ${objectId}`;
}

/** What a feed still has to send for one object, in any phase. */
export function entriesFor(
  store: DeliveryStore,
  key: FeedKey,
  objectId: string,
): Promise<PendingEntry[]> {
  const keys = Array.from({ length: PHASES }, (_, phase) => entryKeyOf({ objectId, phase }));
  return store.entries(key, keys);
}
