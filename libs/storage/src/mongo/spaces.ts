import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Collection, Db, Filter } from 'mongodb';
import { BackgroundTask } from '../background-task.js';
import type { MongoServer } from './server.js';
import type { Transaction } from './transaction.js';

// A space is a set of documents that is dropped as one: a log, an inbox, or a generation of rows.
// The ids of its documents all begin with its name.

export interface Keyed {
  _id: string;
}

export interface IdRange {
  $gt: string;
  $lt: string;
}

const STEP_DOCUMENTS = 1_000;
const REMOVAL_INTERVAL_MS = 30_000;
const NO_SPACE = 'none';

export function newSpace(): string {
  return randomBytes(12).toString('base64url');
}

export function idIn(space: string, ...key: (string | number)[]): string {
  return `${space}/${key.map((part) => `${JSON.stringify(part)}/`).join('')}`;
}

/** The ids that begin with the space and the key. `0` is the character after the slash. */
export function idsUnder(space: string, ...key: string[]): IdRange {
  const prefix = idIn(space, ...key);
  return { $gt: prefix, $lt: `${prefix.slice(0, -1)}0` };
}

export function bodySize(document: object): number {
  return 'body' in document ? String(document.body).length : 0;
}

export async function* pagesOf<Schema extends Keyed>(
  server: MongoServer,
  collection: Collection<Schema>,
  space: string,
  projection: Record<string, 1>,
): AsyncGenerator<Schema[]> {
  const options = { sort: { _id: 1 }, limit: STEP_DOCUMENTS, projection } as const;
  for (let ids = idsUnder(space); ;) {
    const filter = { _id: ids } as Filter<Schema>;
    const { rows: page } = await server.portion(collection, filter, options, bodySize);
    const last = page.at(-1);
    if (!last) return;
    ids = { ...ids, $gt: last._id };
    yield page;
  }
}

/** Finds the space that a log has now. A log that is created again gets a new one. */
export class CurrentSpaces {
  private readonly lastSeen = new LRUCache<string, string>({ max: 20_000 });

  constructor(
    private readonly server: MongoServer,
    private readonly owners: Collection<Keyed & { space: string }>,
  ) {}

  async of(log: string): Promise<string> {
    const owner = await this.server.byId(this.owners, log);
    this.lastSeen.set(log, owner?.space);
    return owner?.space ?? NO_SPACE;
  }

  /**
   * Reads the space in which the log was last seen, and checks at the same time that the space is
   * still the log's, which saves a round trip.
   */
  async read<Result>(log: string, read: (space: string) => Promise<Result>): Promise<Result> {
    const guess = this.lastSeen.get(log);
    if (guess === undefined) return read(await this.of(log));
    const [space, result] = await Promise.all([this.of(log), read(guess)]);
    return space === guess ? result : read(space);
  }
}

/** Dropped spaces are listed until they are empty, so that any process can finish the job. */
export class DroppedSpaces {
  readonly removal: BackgroundTask;
  private readonly list: Collection<Keyed>;

  constructor(
    private readonly server: MongoServer,
    private readonly database: Db,
    private readonly collections: readonly string[],
  ) {
    this.list = database.collection('dropped');
    this.removal = new BackgroundTask(async () => {
      const next = await server.first(this.list, {});
      if (next) await this.empty(next._id);
      return next !== undefined;
    }, REMOVAL_INTERVAL_MS);
    this.removal.start();
  }

  add(transaction: Transaction, spaces: readonly string[]): Promise<void> {
    return transaction.write(
      this.list,
      spaces.map((_id) => ({ replaceOne: { filter: { _id }, replacement: {}, upsert: true } })),
    );
  }

  async all(): Promise<string[]> {
    return (await this.server.find(this.list, {})).map(({ _id }) => _id);
  }

  async empty(space: string): Promise<void> {
    for (const name of this.collections) {
      const collection = this.database.collection<Keyed>(name);
      for await (const page of pagesOf(this.server, collection, space, { _id: 1 })) {
        const ids = page.map(({ _id }) => _id);
        await this.server.call(() => collection.deleteMany({ _id: { $in: ids } }));
      }
    }
    await this.server.call(() => this.list.deleteOne({ _id: space }));
  }
}
