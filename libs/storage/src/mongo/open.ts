import type { Db } from 'mongodb';
import type { Clock } from '#domain';
import { BackgroundTask } from '../background-task.js';
import type { OpeningOptions, Stores } from '../contracts/stores.js';
import { StoreSetupError } from '../contracts/errors.js';
import { connect } from './connect.js';
import { MongoDeliveryStore } from './delivery-store.js';
import { MongoDirectoryStore } from './directory-store.js';
import { MongoExpiringStore } from './expiring-store.js';
import { openDatabase } from './formats.js';
import { MongoKeyringStore } from './keyring-store.js';
import { MongoRefreshTokenStore } from './refresh-token-store.js';
import type { MongoServer } from './server.js';
import { MongoSignInLog } from './sign-in-log.js';
import type { Keyed } from './spaces.js';
import { MongoSyncStore } from './sync-store.js';

export interface MongoOptions extends OpeningOptions {
  readonly url: string;
  /** The name of each database begins with this. */
  readonly namespace: string;
}

const EXPIRY_INTERVAL_MS = 30_000;
const EXPIRY_STEP_DOCUMENTS = 1_000;

/** Removes expired entries. A TTL index would go by the server's clock, and not by ours. */
function expiryRemoval(
  server: MongoServer,
  database: Db,
  names: string[],
  clock: Clock,
): BackgroundTask {
  const task = new BackgroundTask(async () => {
    const expired = { expiresAt: { $lte: clock.now() } };
    const options = { hint: 'expiry', projection: { _id: 1 }, limit: EXPIRY_STEP_DOCUMENTS };
    let more = false;
    for (const name of names) {
      const collection = database.collection<Keyed>(name);
      const ids = (await server.find(collection, expired, options)).map(({ _id }) => _id);
      if (ids.length === 0) continue;
      await server.call(() => collection.deleteMany({ _id: { $in: ids }, ...expired }));
      more ||= ids.length === EXPIRY_STEP_DOCUMENTS;
    }
    return more;
  }, EXPIRY_INTERVAL_MS);
  task.start();
  return task;
}

async function storesOn(server: MongoServer, options: MongoOptions): Promise<Stores> {
  const { withDirectory, clock } = options;
  const [log, projections, expiring, keyring] = await Promise.all([
    withDirectory ? openDatabase(server, options, 'log') : undefined,
    openDatabase(server, options, 'projections'),
    openDatabase(server, options, 'expiring'),
    openDatabase(server, options, 'keyring'),
  ]);
  const directory = log && new MongoDirectoryStore(server, log, clock);
  const sync = new MongoSyncStore(server, projections);
  const expiry = expiryRemoval(server, expiring, ['entries', 'signIns', 'refreshFamilies'], clock);
  // The STS and login, which have no access to the log, may not write to the projections.
  const attemptExpiry = log && expiryRemoval(server, projections, ['feedAttempts'], clock);
  const pings = expiring.collection<Keyed & { count: number }>('pings');
  return {
    directory,
    sync,
    delivery: new MongoDeliveryStore(server, projections, clock),
    expiring: new MongoExpiringStore(server, expiring, clock),
    refreshTokens: new MongoRefreshTokenStore(server, expiring, clock),
    signIns: new MongoSignInLog(server, expiring, clock),
    keyring: new MongoKeyringStore(server, keyring),
    async ping() {
      await Promise.all([
        server.call(() =>
          pings.updateOne({ _id: 'ping' }, { $inc: { count: 1 } }, { upsert: true }),
        ),
        sync.checkpoints({ limit: 1 }),
        directory?.heads({ limit: 1 }),
      ]);
    },
    async close() {
      for (const worker of [directory, sync, expiry, attemptExpiry]) worker?.stop();
      await server.close();
    },
  };
}

/** The driver is loaded by this call, and not before, so that embedded mode never loads it. */
export async function openMongoStores(options: MongoOptions): Promise<Stores> {
  if (!/^[\w-]{1,50}$/.test(options.namespace)) {
    throw new StoreSetupError(
      'A MongoDB namespace is 1 to 50 letters, digits, hyphens or underscores.',
    );
  }
  const server = await connect(options.url, options.namespace);
  try {
    return await storesOn(server, options);
  } catch (error) {
    await server.close();
    throw error;
  }
}
