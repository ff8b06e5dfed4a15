import type {
  ClientSession,
  Collection,
  Document,
  Filter,
  FindOptions,
  MongoClient,
} from 'mongodb';
import { Portion } from '../portion.js';
import { Deadline, TIMEOUT_MS, unavailable } from './deadline.js';
import { isAborted, isTransient } from './failures.js';
import { IdBatches } from './id-batches.js';
import { endStalledTransactions } from './stalled-transactions.js';
import { BATCH_SIZE, Transaction } from './transaction.js';

const SUSPICION_MS = 500;

async function repeating<Result>(deadline: Deadline, work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isTransient(error)) throw error;
      await deadline.backOff(error);
    }
  }
}

/** Asks until the outcome is known: running the work again after a lost reply would repeat it. */
async function commit(session: ClientSession, deadline: Deadline): Promise<void> {
  for (;;) {
    try {
      return await session.commitTransaction();
    } catch (error) {
      if (isAborted(error) || !isTransient(error)) throw error;
      await deadline.backOff(error);
    }
  }
}

/**
 * The connection to the replica set. Every call through it answers or fails within a time limit.
 */
export class MongoServer {
  private readonly batches = new Map<string, IdBatches<{ _id: string }>>();
  private closed = false;
  private unblocking: Promise<void> | undefined;

  constructor(
    readonly client: MongoClient,
    private readonly appName: string,
  ) {}

  /** Runs the work, and retries it after a transient failure, so it must be safe to repeat. */
  call<Result>(work: () => Promise<Result>, timeoutMs = TIMEOUT_MS): Promise<Result> {
    return this.within(timeoutMs, (deadline) => repeating(deadline, work));
  }

  /**
   * Runs a write that must not happen twice. The driver's own retries are safe, and still apply.
   */
  once<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.within(TIMEOUT_MS, work);
  }

  async find<Schema extends Document>(
    collection: Collection<Schema>,
    filter: Filter<Schema>,
    options: FindOptions = {},
  ): Promise<Schema[]> {
    // To MongoDB, a limit of 0 is no limit.
    if (options.limit === 0) return [];
    const settings = { batchSize: BATCH_SIZE, maxTimeMS: TIMEOUT_MS, ...options };
    return this.call(() => collection.find<Schema>(filter, settings).toArray());
  }

  /** As `find`, but it reads only as many documents as a `Portion` takes. */
  async portion<Schema extends Document>(
    collection: Collection<Schema>,
    filter: Filter<Schema>,
    options: FindOptions & { limit: number },
    sizeOf: (document: Schema) => number,
  ): Promise<Portion<Schema>> {
    const settings = { batchSize: BATCH_SIZE, maxTimeMS: TIMEOUT_MS, ...options };
    return this.call(async () => {
      const portion = new Portion(options.limit, sizeOf);
      const cursor = collection.find<Schema>(filter, settings);
      try {
        while (!portion.isFull && (await cursor.hasNext())) {
          portion.fill(cursor.readBufferedDocuments());
        }
        return portion;
      } finally {
        await cursor.close();
      }
    });
  }

  async first<Schema extends Document>(
    collection: Collection<Schema>,
    filter: Filter<Schema>,
    options: FindOptions = {},
  ): Promise<Schema | undefined> {
    return (await this.find(collection, filter, { ...options, limit: 1 }))[0];
  }

  /** The document may be handed to other callers too, so it must not be changed. */
  byId<Schema extends { _id: string }>(
    collection: Collection<Schema>,
    id: string,
  ): Promise<Schema | undefined> {
    const batches =
      this.batches.get(collection.namespace) ??
      new IdBatches((ids) => this.find(collection, { _id: { $in: ids } } as Filter<Schema>));
    this.batches.set(collection.namespace, batches);
    return batches.get(id) as Promise<Schema | undefined>;
  }

  count<Schema extends Document>(
    collection: Collection<Schema>,
    filter: Filter<Schema>,
    hint: string,
  ): Promise<number> {
    return this.call(() => collection.countDocuments(filter, { hint, maxTimeMS: TIMEOUT_MS }));
  }

  /** The work may run several times, and must let the driver's errors through as they are. */
  transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.within(TIMEOUT_MS, (deadline) =>
      repeating(deadline, async () => {
        const session = this.client.startSession();
        try {
          session.startTransaction({
            readConcern: { level: 'snapshot' },
            writeConcern: { w: 'majority' },
            readPreference: 'primary',
          });
          const result = await work(new Transaction(session, deadline));
          deadline.progress();
          await commit(session, deadline);
          return result;
        } finally {
          await session.endSession();
        }
      }),
    );
  }

  async close(): Promise<void> {
    if (this.closed) return;
    const closing = this.once(() => this.client.close());
    this.closed = true;
    // A server that is down can't be told, and forgets our sessions by itself.
    await closing.catch(() => undefined);
  }

  private async within<Result>(
    timeoutMs: number,
    work: (deadline: Deadline) => Promise<Result>,
  ): Promise<Result> {
    if (this.closed) throw unavailable('the stores are closed');
    const deadline = new Deadline(timeoutMs);
    const suspicion = setTimeout(() => this.unblock(), SUSPICION_MS);
    try {
      return await Promise.race([work(deadline), deadline.reached]);
    } catch (error) {
      throw isTransient(error) ? unavailable((error as Error).message) : error;
    } finally {
      deadline.end();
      clearTimeout(suspicion);
    }
  }

  private unblock(): void {
    if (this.closed) return;
    this.unblocking ??= endStalledTransactions(this.client, this.appName)
      // The slow call reports the outage, if this is one.
      .catch(() => undefined)
      .finally(() => (this.unblocking = undefined));
  }
}
