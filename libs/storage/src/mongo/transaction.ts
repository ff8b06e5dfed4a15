import type { AnyBulkWriteOperation, ClientSession, Collection, Document, Filter } from 'mongodb';
import type { Deadline } from './deadline.js';

/** One round trip writes, or reads, at most this many documents. */
const BULK_SIZE = 1_000;
export const BATCH_SIZE = 20_000;
const FEW_UPSERTS = 8;

/** Every operation of a transaction must be given its session, or it would run outside. */
export class Transaction {
  constructor(
    readonly session: ClientSession,
    private readonly deadline: Deadline,
  ) {}

  async ids<Schema extends { _id: string }>(
    collection: Collection<Schema>,
    filter: Filter<Schema>,
  ): Promise<string[]> {
    const options = { session: this.session, projection: { _id: 1 }, batchSize: BATCH_SIZE };
    const found = await collection.find<Schema>(filter, options).toArray();
    this.deadline.progress();
    return found.map(({ _id }) => _id);
  }

  /**
   * Returns those of the ids that no document has. MongoDB plans each upsert by itself, so asking
   * first and inserting those costs far less. For a few ids it is not worth a round trip, and this
   * returns none.
   */
  async vacant<Schema extends { _id: string }>(
    collection: Collection<Schema>,
    ids: readonly string[],
  ): Promise<Set<string>> {
    if (ids.length < FEW_UPSERTS) return new Set();
    const vacant = new Set(ids);
    for (let start = 0; start < ids.length; start += BULK_SIZE) {
      const filter = { _id: { $in: ids.slice(start, start + BULK_SIZE) } } as Filter<Schema>;
      for (const id of await this.ids(collection, filter)) vacant.delete(id);
    }
    return vacant;
  }

  /** Runs the operations in order. Consecutive ones of the same kind share a round trip. */
  async write<Schema extends Document>(
    collection: Collection<Schema>,
    operations: readonly AnyBulkWriteOperation<Schema>[],
  ): Promise<void> {
    for (let start = 0; start < operations.length; start += BULK_SIZE) {
      const bulk = operations.slice(start, start + BULK_SIZE);
      await collection.bulkWrite(bulk, { session: this.session });
      this.deadline.progress();
    }
  }
}
