import type { Collection, Db } from 'mongodb';
import type { Clock } from '#domain';
import { DEFAULT_LIST_LIMIT, ExpiringStore } from '../contracts/expiring-store.js';
import { isDuplicateKey } from './failures.js';
import type { MongoServer } from './server.js';
import type { Keyed } from './spaces.js';

/** A number is stored as itself, so that the server can add to it. The rest is JSON text. */
type StoredValue = number | string;

interface EntryDocument extends Keyed {
  value: StoredValue;
  expiresAt: number;
}

function storedValue(value: unknown): StoredValue {
  return typeof value === 'number' ? value : JSON.stringify(value);
}

function valueOf<Value>(entry: EntryDocument | null | undefined): Value | undefined {
  return (typeof entry?.value === 'string' ? JSON.parse(entry.value) : entry?.value) as Value;
}

export const CLEARING_PATIENCE_MS = 120_000;

/** The semicolon is the character after the colon. */
function keysOf(kind: string): { $gte: string; $lt: string } {
  return { $gte: `${kind}:`, $lt: `${kind};` };
}

export class MongoExpiringStore extends ExpiringStore {
  private readonly entries: Collection<EntryDocument>;

  constructor(
    private readonly server: MongoServer,
    database: Db,
    private readonly clock: Clock,
  ) {
    super();
    this.entries = database.collection('entries');
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    const entry = await this.server.byId(this.entries, key);
    return entry && entry.expiresAt > this.clock.now() ? valueOf(entry) : undefined;
  }

  async set(key: string, value: unknown, expiresAt: number): Promise<void> {
    const entry = { value: storedValue(value), expiresAt };
    await this.server.once(() => this.entries.replaceOne({ _id: key }, entry, { upsert: true }));
  }

  async setIfAbsent(key: string, value: unknown, expiresAt: number): Promise<boolean> {
    const expired = { _id: key, expiresAt: { $lte: this.clock.now() } };
    const entry = { value: storedValue(value), expiresAt };
    const options = { upsert: true, hint: '_id_' };
    try {
      await this.server.once(() => this.entries.replaceOne(expired, entry, options));
      return true;
    } catch (error) {
      if (isDuplicateKey(error)) return false;
      throw error;
    }
  }

  async take<Value>(key: string): Promise<Value | undefined> {
    const entry = await this.server.once(() => this.entries.findOneAndDelete({ _id: key }));
    return entry && entry.expiresAt > this.clock.now() ? valueOf(entry) : undefined;
  }

  async swap<Value>(key: string, value: Value): Promise<Value | undefined> {
    const update = { $set: { value: storedValue(value) } };
    const entry = await this.server.once(() => this.entries.findOneAndUpdate({ _id: key }, update));
    return entry && entry.expiresAt > this.clock.now() ? valueOf(entry) : undefined;
  }

  async delete(key: string): Promise<void> {
    await this.server.call(() => this.entries.deleteOne({ _id: key }));
  }

  async increment(key: string, by: number, expiresAt: number): Promise<number> {
    const count = { $cond: [{ $gt: ['$expiresAt', this.clock.now()] }, '$value', 0] };
    const update = [{ $set: { value: { $add: [count, by] }, expiresAt } }];
    const options = { upsert: true, returnDocument: 'after' } as const;
    const entry = await this.server.once(() =>
      this.entries.findOneAndUpdate({ _id: key }, update, options),
    );
    return entry?.value as number;
  }

  async list<Value>(kind: string, limit = DEFAULT_LIST_LIMIT): Promise<Value[]> {
    const filter = { _id: keysOf(kind), expiresAt: { $gt: this.clock.now() } };
    const options = { hint: '_id_', sort: { _id: 1 }, limit } as const;
    const entries = await this.server.find(this.entries, filter, options);
    return entries.map((entry) => valueOf(entry) as Value);
  }

  async clear(keptKinds: readonly string[]): Promise<void> {
    const kept = keptKinds.map((kind) => ({ _id: keysOf(kind) }));
    const filter = kept.length > 0 ? { $nor: kept } : {};
    await this.server.call(() => this.entries.deleteMany(filter), CLEARING_PATIENCE_MS);
  }
}
