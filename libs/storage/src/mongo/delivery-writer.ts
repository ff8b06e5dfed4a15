import { MOST_ATTEMPTS, type FeedChanges } from '../contracts/delivery-store.js';
import type { FeedState } from '../contracts/feed-state.js';
import { idInFeed, ownerOf, type DeliveryCollections } from './delivery-documents.js';
import type { Keyed } from './spaces.js';
import type { Transaction } from './transaction.js';

export const WITHOUT_PERSONAL = { $unset: { personal: true } } as const;

const personalText = (personal: unknown): { personal?: string } =>
  personal === undefined ? {} : { personal: JSON.stringify(personal) };

function replacing<Schema extends Keyed>(
  document: Schema,
): { replaceOne: { filter: Keyed; replacement: Schema; upsert: true } } {
  return { replaceOne: { filter: { _id: document._id }, replacement: document, upsert: true } };
}

/** Rejects with a duplicate key if it would create a feed that exists. */
export async function writeFeed(
  { feeds, entries, links, attempts, requests }: DeliveryCollections,
  transaction: Transaction,
  state: FeedState,
  changes: FeedChanges,
): Promise<boolean> {
  const { version } = state;
  const owner = ownerOf(state);
  const { matchedCount, upsertedCount } = await feeds.updateOne(
    { _id: idInFeed(state), version: version - 1 },
    { $set: { ...owner, version, body: JSON.stringify(state) } },
    { session: transaction.session, upsert: version === 1 },
  );
  if (matchedCount + upsertedCount === 0) return false;

  type Among = { _id: { $in: string[] } };
  const part = (key: string, body: unknown): Keyed & typeof owner & { body: string } => ({
    _id: idInFeed(state, key),
    ...owner,
    body: JSON.stringify(body ?? null),
  });
  const among = (keys: readonly string[]): Among => ({
    _id: { $in: keys.map((key) => idInFeed(state, key)) },
  });
  const removing = (keys: readonly string[] = []): { deleteMany: { filter: Among } }[] =>
    keys.length > 0 ? [{ deleteMany: { filter: among(keys) } }] : [];
  const purges = changes.purged?.length ? [changes.purged] : [];
  const surplus = changes.attempts?.length ? state.attempts - MOST_ATTEMPTS : 0;

  await transaction.write(entries, [
    ...removing(changes.removedEntries),
    ...(changes.entries ?? []).map((entry) => {
      const { key, rank, dueAt, since } = entry;
      return replacing({ ...part(key, entry), rank, dueAt, since });
    }),
  ]);
  await transaction.write(links, [
    ...removing(changes.removedLinks),
    ...(changes.links ?? []).map(({ key, value, personal }) =>
      replacing({ ...part(key, value), key, ...personalText(personal) }),
    ),
    ...purges.map((ids) => ({ updateMany: { filter: among(ids), update: WITHOUT_PERSONAL } })),
  ]);
  await transaction.write(attempts, [
    ...(changes.attempts ?? []).map(({ personal, ...attempt }) => {
      const { id, number, kind, objectId, at, expiresAt } = attempt;
      const indexed = { id, number, kind, objectId, at, expiresAt };
      return replacing({ ...part(id, attempt), ...indexed, ...personalText(personal) });
    }),
    ...(surplus > 0 ? [{ deleteMany: { filter: { ...owner, number: { $lte: surplus } } } }] : []),
    ...purges.map((ids) => {
      const filter = { ...owner, objectId: { $in: [...ids] } };
      return { updateMany: { filter, update: WITHOUT_PERSONAL, hint: 'object' } };
    }),
  ]);
  await transaction.write(requests, removing(changes.removedRequests));
  return true;
}
