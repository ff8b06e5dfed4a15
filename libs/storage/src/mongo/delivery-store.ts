import type { Collection, Db, Filter, FindOptions } from 'mongodb';
import type { Clock } from '#domain';
import {
  DeliveryStore,
  type Attempt,
  type AttemptRange,
  type DeliveryLease,
  type FeedChanges,
  type FeedLink,
  type FeedRequest,
  type PendingEntry,
} from '../contracts/delivery-store.js';
import type { FeedKey, FeedState } from '../contracts/feed-state.js';
import { withPersonal } from '../delivery-rows.js';
import { watchChanges } from './changes.js';
import {
  deliveryCollections,
  idInFeed,
  ownerOf,
  type AttemptDocument,
  type DeliveryCollections,
  type LinkDocument,
} from './delivery-documents.js';
import { WITHOUT_PERSONAL, writeFeed } from './delivery-writer.js';
import { CLEARING_PATIENCE_MS } from './expiring-store.js';
import { isDuplicateKey } from './failures.js';
import type { MongoServer } from './server.js';

function linkOf({ key, body, personal }: LinkDocument): FeedLink {
  return withPersonal({ key, value: JSON.parse(body) as unknown }, personal);
}

function falseIfDuplicate(error: unknown): false {
  if (isDuplicateKey(error)) return false;
  throw error;
}

function attemptIndex({ id, objectId }: AttemptRange): string {
  if (id !== undefined) return 'id';
  return objectId === undefined ? 'time' : 'object';
}

export class MongoDeliveryStore extends DeliveryStore {
  private readonly collections: DeliveryCollections;

  constructor(
    private readonly server: MongoServer,
    database: Db,
    private readonly clock: Clock,
  ) {
    super();
    this.collections = deliveryCollections(database);
  }

  async createdAt(now: number): Promise<number> {
    const { origin } = this.collections;
    const options = { upsert: true, returnDocument: 'after' } as const;
    const stored = await this.server.call(() =>
      origin.findOneAndUpdate({ _id: 'origin' }, { $setOnInsert: { at: now } }, options),
    );
    return stored?.at ?? now;
  }

  async feed(key: FeedKey): Promise<FeedState | undefined> {
    const found = await this.server.byId(this.collections.feeds, idInFeed(key));
    return found && (JSON.parse(found.body) as FeedState);
  }

  feeds(tenantId?: string): Promise<FeedState[]> {
    return this.bodies(this.collections.feeds, tenantId === undefined ? {} : { tenantId });
  }

  commit(state: FeedState, changes: FeedChanges = {}): Promise<boolean> {
    return this.server
      .transaction((transaction) => writeFeed(this.collections, transaction, state, changes))
      .catch(falseIfDuplicate);
  }

  dropFeed(key: FeedKey): Promise<void> {
    const owner = ownerOf(key);
    return this.drop(owner, () => this.collections.attempts.updateMany(owner, WITHOUT_PERSONAL));
  }

  dropTenant(tenantId: string): Promise<void> {
    return this.drop({ tenantId }, () => this.collections.attempts.deleteMany({ tenantId }));
  }

  async purge(tenantId: string, objectIds: readonly string[]): Promise<void> {
    const { links, attempts } = this.collections;
    const feeds = await this.feeds(tenantId);
    if (feeds.length === 0) return;
    const $in = feeds.flatMap((feed) => objectIds.map((id) => idInFeed(feed, id)));
    const ofObjects = { tenantId, objectId: { $in: [...objectIds] } };
    await this.server.call(() => links.updateMany({ _id: { $in } }, WITHOUT_PERSONAL));
    await this.server.call(() => attempts.updateMany(ofObjects, WITHOUT_PERSONAL));
  }

  entries(key: FeedKey, keys: readonly string[]): Promise<PendingEntry[]> {
    const $in = keys.map((each) => idInFeed(key, each));
    return this.bodies(this.collections.entries, { _id: { $in } });
  }

  queue(key: FeedKey, [$gte, $lte]: [number, number], limit: number): Promise<PendingEntry[]> {
    const options = { hint: 'order', sort: { rank: 1, dueAt: 1, _id: 1 }, limit } as const;
    const filter = { ...ownerOf(key), rank: { $gte, $lte } };
    return this.bodies(this.collections.entries, filter, options);
  }

  async oldestPending(key: FeedKey): Promise<number | undefined> {
    const options = { hint: 'since', sort: { since: 1 }, projection: { since: 1 } } as const;
    return (await this.server.first(this.collections.entries, ownerOf(key), options))?.since;
  }

  async links(key: FeedKey, keys: readonly string[]): Promise<FeedLink[]> {
    const $in = keys.map((each) => idInFeed(key, each));
    return (await this.server.find(this.collections.links, { _id: { $in } })).map(linkOf);
  }

  async linkPage(key: FeedKey, after: string, limit: number): Promise<FeedLink[]> {
    const filter = { ...ownerOf(key), key: { $gt: after } };
    const options = { hint: 'key', sort: { key: 1 }, limit } as const;
    return (await this.server.find(this.collections.links, filter, options)).map(linkOf);
  }

  async attempts(tenantId: string, range: AttemptRange): Promise<Attempt[]> {
    const { id, kind, feedId, objectId, from = -Infinity, before, limit } = range;
    const equal = Object.entries({ id, kind, feedId, objectId });
    const filter: Filter<AttemptDocument> = {
      tenantId,
      ...Object.fromEntries(equal.filter(([, value]) => value !== undefined)),
      expiresAt: { $gt: this.clock.now() },
      at: { $gte: from, $lte: before?.at ?? Infinity },
      ...(before && { $nor: [{ at: before.at, id: { $gte: before.id } }] }),
    };
    const options = { hint: attemptIndex(range), sort: { at: -1, id: -1 }, limit } as const;
    const found = await this.server.find(this.collections.attempts, filter, options);
    return found.map(({ body, personal }) => withPersonal(JSON.parse(body) as Attempt, personal));
  }

  async addRequest(request: FeedRequest): Promise<void> {
    const filter = { _id: idInFeed(request, request.id) };
    const $setOnInsert = { ...ownerOf(request), at: request.at, body: JSON.stringify(request) };
    await this.server.call(() =>
      this.collections.requests.updateOne(filter, { $setOnInsert }, { upsert: true }),
    );
  }

  requests(key?: FeedKey): Promise<FeedRequest[]> {
    return this.bodies(this.collections.requests, key ? ownerOf(key) : {}, { sort: { at: 1 } });
  }

  watchRequests(listener: (tenantId: string) => void): () => void {
    return watchChanges(this.collections.requests, { operationType: 'insert' }, (change) => {
      if (change.operationType === 'insert') listener(change.fullDocument.tenantId);
    });
  }

  leases(): Promise<DeliveryLease[]> {
    return this.bodies(this.collections.leases, {});
  }

  async renewLease(lease: DeliveryLease): Promise<boolean> {
    const { id: _id, beat } = lease;
    const $set = { beat, body: JSON.stringify(lease) };
    const result = await this.server
      .once(() =>
        this.collections.leases.updateOne(
          { _id, beat: beat - 1 },
          { $set },
          { upsert: beat === 1 },
        ),
      )
      .catch(falseIfDuplicate);
    return result && result.matchedCount + result.upsertedCount === 1;
  }

  async endLease(_id: string, beat: number): Promise<void> {
    await this.server.call(() => this.collections.leases.deleteOne({ _id, beat: { $lte: beat } }));
  }

  private async bodies<Body, Schema extends { body: string }>(
    collection: Collection<Schema>,
    filter: Filter<Schema>,
    options?: FindOptions,
  ): Promise<Body[]> {
    const found = await this.server.find(collection, filter, options);
    return found.map(({ body }) => JSON.parse(body) as Body);
  }

  /** The feeds go last, so that a crash leaves them to be found. Until then no commit may succeed. */
  private async drop(
    owner: Partial<FeedKey>,
    clearAttempts: () => Promise<unknown>,
  ): Promise<void> {
    const { feeds, entries, links, requests } = this.collections;
    const steps = [
      (): Promise<unknown> => feeds.updateMany(owner, { $set: { version: -1 } }),
      clearAttempts,
      ...[entries, links, requests, feeds].map(
        (collection) => (): Promise<unknown> => collection.deleteMany(owner),
      ),
    ];
    for (const step of steps) await this.server.call(step, CLEARING_PATIENCE_MS);
  }
}
