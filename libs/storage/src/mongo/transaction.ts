import type { AnyBulkWriteOperation, ClientSession, Collection, Document, Filter } from 'mongodb';
import type { Deadline } from './deadline.js';

/** One round trip writes, or reads, at most this many documents. */
const BULK_SIZE = 1_000;
export const BATCH_SIZE = 20_000;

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

