import type { Db } from 'mongodb';
import type { Clock, DirectoryEvent, DirectoryObject, Link } from '#domain';
import {
  DirectoryStore,
  type Backlog,
  type EventPage,
  type EventPageRange,
  type EventRange,
  type LinkSelector,
  type LogAppend,
  type LogCommit,
  type LogHead,
  type ObjectPortion,
  type Page,
  type Query,
  type Selection,
  type StateEntry,
} from '../contracts/directory-store.js';
import { logMark, type LogMark, type LogRange } from '../contracts/log-marks.js';
import { AppendConflictError } from '../contracts/errors.js';
import type { FeedKey } from '../contracts/feed-state.js';
import { STAGED, stagedLog } from '../contracts/staged-logs.js';
import { Portion } from '../portion.js';
import { runCount, runQuery } from '../query/run.js';
import { watchChanges } from './changes.js';
import { isDuplicateKey } from './failures.js';
import { eventQuery } from './event-query.js';
import {
  eventOf,
  linkOf,
  logCollections,
  objectOf,
  type HeadDocument,
  type LogCollections,
  type ObjectDocument,
} from './log-documents.js';
import { promoteHead, writeAppends } from './log-writer.js';
import { MongoQuerySource } from './query-source.js';
import type { MongoServer } from './server.js';
import { CurrentSpaces, DroppedSpaces, idIn, pagesOf } from './spaces.js';
import type { Transaction } from './transaction.js';

const LINK = { relation: 1, from: 1, to: 1 } as const;

function headOf({ _id: log, epoch, position, published }: HeadDocument): LogHead {
  return { log, epoch, position, published };
}

export class MongoDirectoryStore extends DirectoryStore {
  private readonly collections: LogCollections;
  private readonly spaces: CurrentSpaces;
  private readonly dropped: DroppedSpaces;

  constructor(
    private readonly server: MongoServer,
    database: Db,
    private readonly clock: Clock,
  ) {
    super();
    this.collections = logCollections(database);
    this.spaces = new CurrentSpaces(server, database.collection('heads'));
    this.dropped = new DroppedSpaces(server, database, ['objects', 'claims', 'events', 'links']);
  }

  async append(appends: readonly LogAppend[], dropped: readonly string[] = []): Promise<void> {
    await this.write(async (transaction) => {
      await writeAppends(this.collections, transaction, appends, this.clock.now());
      const { session } = transaction;
      for (const _id of dropped.flatMap((log) => [log, stagedLog(log)])) {
        const head = await this.collections.heads.findOneAndDelete({ _id }, { session });
        if (head) await this.dropped.add(transaction, [head.space]);
      }
    });
    if (dropped.length > 0) this.dropped.removal.start();
  }

  watch(listener: (commit: LogCommit) => void): () => void {
    const moved = { 'updateDescription.updatedFields.position': { $exists: true } };
    const promoted = { operationType: 'replace' };
    return watchChanges(this.collections.heads, { $or: [moved, promoted] }, (change) => {
      if (change.operationType === 'replace') {
        listener({ log: change.documentKey._id, changesFeeds: true });
      }
      if (change.operationType !== 'update') return;
      const changesFeeds = change.updateDescription.updatedFields?.feedsChangedAt !== undefined;
      listener({ log: change.documentKey._id, changesFeeds });
    });
  }

  async feeds(log?: string): Promise<FeedKey[]> {
    const { objects, heads } = this.collections;
    const filter = { feedId: { $exists: true }, ...(log !== undefined && { log }) };
    const options = { hint: 'feeds', projection: { log: 1, space: 1, feedId: 1 } };
    const found = await this.server.find(objects, filter, options);
    // The objects of a dropped log stay for a while, in a space that no head names.
    const current = await Promise.all(found.map((each) => this.server.byId(heads, each.log)));
    return found.flatMap(({ log: tenantId, space, feedId }, index) =>
      feedId !== undefined && current[index]?.space === space ? [{ tenantId, feedId }] : [],
    );
  }

  async promote(log: string, epoch: string, appends: readonly LogAppend[]): Promise<void> {
    await this.write(async (transaction) => {
      const now = this.clock.now();
      const replaced = await promoteHead(this.collections, transaction, { log, epoch }, now);
      if (replaced) await this.dropped.add(transaction, [replaced]);
      await writeAppends(this.collections, transaction, appends, now);
    });
    this.dropped.removal.start();
  }

  async head(log: string): Promise<LogHead | undefined> {
    const head = await this.server.byId(this.collections.heads, log);
    return head && headOf(head);
  }

  async heads({ after = '', limit }: LogRange): Promise<LogHead[]> {
    const options = { sort: { _id: 1 }, limit } as const;
    return (
      await this.server.find(this.collections.heads, { _id: { $gt: after, $lt: STAGED } }, options)
    ).map(headOf);
  }

  async headMarks(range: LogRange): Promise<LogMark[]> {
    const heads = await this.heads(range);
    return heads.map(({ log, epoch, position }) => logMark(log, epoch, position));
  }

  async cut(): Promise<LogHead[]> {
    const options = { readConcern: { level: 'snapshot' } } as const;
    const listed = { _id: { $lt: STAGED } };
    return (await this.server.find(this.collections.heads, listed, options)).map(headOf);
  }

  async unpublished(limit: number): Promise<LogHead[]> {
    const filter = { behindSince: { $exists: true } };
    const options = { hint: 'unpublished', sort: { behindSince: 1 }, limit } as const;
    return (await this.server.find(this.collections.heads, filter, options)).map(headOf);
  }

  async markPublished(log: string, epoch: string, position: number): Promise<void> {
    const filter = { _id: log, epoch, published: { $lt: position } };
    const $set = {
      published: { $min: [position, '$position'] },
      behindSince: { $cond: [{ $lt: [position, '$position'] }, this.clock.now(), '$$REMOVE'] },
    };
    await this.server.call(() => this.collections.heads.updateOne(filter, [{ $set }]));
  }

  async markFlushed(log: string, epoch: string, position: number): Promise<void> {
    const update = { $max: { flushed: position } };
    await this.server.call(() => this.collections.heads.updateOne({ _id: log, epoch }, update));
  }

  async flushedThrough(log: string, epoch: string): Promise<number> {
    const head = await this.server.byId(this.collections.heads, log);
    return head?.epoch === epoch ? (head.flushed ?? 0) : 0;
  }

  async events(log: string, range: EventRange): Promise<DirectoryEvent[]> {
    const { filter, options } = eventQuery(range);
    const found = await this.spaces.read(log, (space) =>
      this.server.find(this.collections.events, { space, ...filter }, options),
    );
    return found.map(eventOf);
  }

  async eventPage(log: string, range: EventPageRange): Promise<EventPage> {
    const { filter, options } = eventQuery(range);
    const { rows, isFull } = await this.spaces.read(log, (space) =>
      this.server.portion(
        this.collections.events,
        { space, ...filter },
        options,
        ({ data }) => data?.length ?? 0,
      ),
    );
    return { events: rows.map(eventOf), isFull };
  }

  backlog(log: string, after: number, cutOff: number): Promise<Backlog> {
    const { events } = this.collections;
    return this.spaces.read(log, async (space) => {
      const later = { space, position: { $gt: after } };
      const first = await this.server.first(events, later, {
        hint: 'position',
        sort: { position: 1 },
      });
      const older =
        first && (await this.server.count(events, { ...later, at: { $lt: cutOff } }, 'position'));
      return { oldestAt: first?.at, older: older ?? 0 };
    });
  }

  async objects(log: string, ids: readonly string[]): Promise<DirectoryObject[]> {
    const { objects } = this.collections;
    const [only] = ids.length === 1 ? ids : [];
    const found = await this.spaces.read(log, async (space) => {
      // Most reads are of one object, and those of many requests can then share a query.
      if (only) return [(await this.server.byId(objects, idIn(space, only))) ?? []].flat();
      const filter = { _id: { $in: ids.map((id) => idIn(space, id)) } };
      return this.server.find(objects, filter, { projection: { body: 1 } });
    });
    return found.map(objectOf);
  }

  async objectPortion(log: string, ids: readonly string[]): Promise<ObjectPortion> {
    const { objects } = this.collections;
    const [only] = ids.length === 1 ? ids : [];
    const sizeOf = ({ body }: ObjectDocument): number => body.length;
    // The limit is never reached, so that only the size makes the portion full.
    const limit = ids.length + 1;
    const { rows, characters, isFull } = await this.spaces.read(log, async (space) => {
      if (only) {
        const found = await this.server.byId(objects, idIn(space, only));
        return new Portion(limit, sizeOf).fill(found ? [found] : []);
      }
      const filter = { _id: { $in: ids.map((id) => idIn(space, id)) } };
      return this.server.portion(objects, filter, { projection: { body: 1 }, limit }, sizeOf);
    });
    return { objects: rows.map(objectOf), characters, isFull };
  }

  async claimant(log: string, name: string): Promise<string | undefined> {
    const claim = await this.spaces.read(log, (space) =>
      this.server.byId(this.collections.claims, idIn(space, name)),
    );
    return claim?.id;
  }

  claimants(log: string, names: readonly string[]): Promise<(string | undefined)[]> {
    return this.spaces.read(log, async (space) => {
      const $in = names.map((name) => idIn(space, name));
      const found = await this.server.find(this.collections.claims, { _id: { $in } });
      const holders = new Map(found.map(({ _id, id }) => [_id, id]));
      return $in.map((_id) => holders.get(_id));
    });
  }

  async links(log: string, { relation, from, to, after, limit }: LinkSelector): Promise<Link[]> {
    const [hint, other] = from === undefined ? ['to', 'from'] : ['from', 'to'];
    const ends = {
      ...(from !== undefined && { from }),
      ...(to !== undefined && { to }),
      ...(after !== undefined && { $and: [{ [other]: { $gt: after } }] }),
    };
    const options = { hint, projection: { _id: 0, ...LINK }, sort: { [other]: 1 as const }, limit };
    return this.spaces.read(log, (space) =>
      this.server.find(this.collections.links, { space, relation, ...ends }, options),
    );
  }

  query(log: string, query: Query): Promise<Page> {
    return this.spaces.read(log, (space) => runQuery(this.source(space), query));
  }

  count(log: string, selection: Selection): Promise<number> {
    return this.spaces.read(log, (space) => runCount(this.source(space), selection));
  }

  async deletedBefore(time: string, limit: number): Promise<{ log: string; id: string }[]> {
    const staged = await this.server.find(this.collections.heads, { _id: { $gt: STAGED } });
    const hidden = [...(await this.dropped.all()), ...staged.map(({ space }) => space)];
    const found = await this.server.find(
      this.collections.objects,
      { deletedAt: { $lt: time }, space: { $nin: hidden } },
      { hint: 'deleted', sort: { deletedAt: 1 }, projection: { log: 1, 'fields.id': 1 }, limit },
    );
    return found.map(({ log, fields }) => ({ log, id: fields.id as string }));
  }

  async *scan(log: string): AsyncIterable<StateEntry[]> {
    const space = await this.spaces.of(log);
    const { objects, links, claims } = this.collections;
    for await (const page of pagesOf(this.server, objects, space, { body: 1 })) {
      yield page.map((each) => ({ kind: 'object', object: objectOf(each) }));
    }
    for await (const page of pagesOf(this.server, links, space, LINK)) {
      yield page.map((each) => ({ kind: 'link', link: linkOf(each) }));
    }
    for await (const page of pagesOf(this.server, claims, space, { name: 1, id: 1 })) {
      yield page.map(({ name, id }) => ({ kind: 'claim', name, id }));
    }
  }

  stop(): void {
    this.dropped.removal.stop();
  }

  private async write(work: (transaction: Transaction) => Promise<void>): Promise<void> {
    try {
      await this.server.transaction(work);
    } catch (error) {
      if (!isDuplicateKey(error)) throw error;
      throw new AppendConflictError('The log exists, or a unique name is held by another object.');
    }
  }

  private source(space: string): MongoQuerySource {
    return new MongoQuerySource(this.server, this.collections, space);
  }
}
