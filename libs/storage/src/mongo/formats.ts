import type { Db, IndexDescription } from 'mongodb';
import { pendingMigrations } from '../format.js';
import { StoreSetupError } from '../contracts/errors.js';
import { hasCode, isUnauthorized } from './failures.js';
import type { MongoServer } from './server.js';

interface Migration {
  /** The collections that it makes. */
  readonly collections: readonly string[];
  /** It must be repeatable: several processes may run it at once, or again after a crash. */
  run(database: Db): Promise<void>;
}

const NAMESPACE_EXISTS = 48;
const MIGRATION_PATIENCE_MS = 120_000;

/** Transactions can't be relied on to create a collection, so all of them are made here. */
function collections(indexes: Record<string, IndexDescription[]>): Migration {
  const run = async (database: Db): Promise<void> => {
    for (const [name, wanted] of Object.entries(indexes)) {
      await database.createCollection(name).catch((error: unknown) => {
        if (!hasCode(error, NAMESPACE_EXISTS)) throw error;
      });
      if (wanted.length > 0) await database.collection(name).createIndexes(wanted);
    }
  };
  return { collections: Object.keys(indexes), run };
}

function index(name: string, ...fields: string[]): IndexDescription {
  return { name, key: Object.fromEntries(fields.map((field) => [field, 1])) };
}

function having(field: string, description: IndexDescription): IndexDescription {
  return { ...description, partialFilterExpression: { [field]: { $exists: true } } };
}

const LOG_1 = collections({
  heads: [having('behindSince', index('unpublished', 'behindSince'))],
  events: [
    { ...index('position', 'space', 'position'), unique: true },
    index('subject', 'space', 'subject', 'position'),
    index('type', 'space', 'type', 'position'),
  ],
  objects: [
    index('terms', 'scope', 'terms'),
    ...['id', 'displayName', 'userPrincipalName', 'createdDateTime', 'deletedDateTime'].map(
      (name) => having(`sorted.${name}`, index(name, 'scope', `sorted.${name}`)),
    ),
    having('deletedAt', index('deleted', 'deletedAt')),
  ],
  links: [
    index('from', 'space', 'from', 'relation', 'to'),
    index('to', 'space', 'to', 'relation', 'from'),
  ],
  claims: [],
  dropped: [],
});

const PROJECTIONS_1 = collections({
  checkpoints: [having('wakeAt', index('due', 'wakeAt'))],
  rows: [index('key', 'space', 'key')],
  inbox: [
    index('position', 'space', 'position'),
    index('subject', 'space', 'subject', 'position'),
    index('due', 'space', 'delayed', 'dueAt', 'position'),
  ],
  receipts: [],
  workers: [],
  rejected: [],
  dropped: [],
});

const EXPIRING_1 = collections({
  entries: [index('expiry', 'expiresAt')],
  signIns: [
    index('time', 'tenantId', 'at', 'id'),
    having('appId', index('app', 'tenantId', 'appId', 'at', 'id')),
    having('userId', index('user', 'tenantId', 'userId', 'at', 'id')),
    {
      ...index('failed', 'tenantId', 'outcome', 'at', 'id'),
      partialFilterExpression: { outcome: 'failure' },
    },
    index('expiry', 'expiresAt'),
  ],
  pings: [],
});

const LOG_2 = collections({ objects: [having('feedId', index('feeds', 'log', 'feedId'))] });

/** What delivery remembers. */
const PROJECTIONS_2 = collections({
  deliveryOrigin: [],
  deliveryLeases: [],
  feeds: [index('tenant', 'tenantId', 'feedId')],
  feedEntries: [
    index('order', 'tenantId', 'feedId', 'rank', 'dueAt', '_id'),
    index('since', 'tenantId', 'feedId', 'since'),
  ],
  feedLinks: [index('key', 'tenantId', 'feedId', 'key')],
  feedAttempts: [
    index('id', 'id'),
    index('number', 'tenantId', 'feedId', 'number'),
    index('time', 'tenantId', 'at', 'id'),
    index('object', 'tenantId', 'objectId', 'at', 'id'),
    index('expiry', 'expiresAt'),
  ],
  feedRequests: [index('feed', 'tenantId', 'feedId')],
});

const EXPIRING_2 = collections({
  refreshFamilies: [index('holder', 'tenantId', 'userId', 'appId'), index('expiry', 'expiresAt')],
  signInActivity: [],
  activityStarts: [],
});

/** Add to the end of a list, and never change a migration that has been released. */
const MIGRATIONS = {
  log: [LOG_1, LOG_2],
  projections: [PROJECTIONS_1, PROJECTIONS_2],
  expiring: [EXPIRING_1, EXPIRING_2],
  keyring: [collections({ keys: [] })],
} satisfies Record<string, Migration[]>;

export type DatabaseKind = keyof typeof MIGRATIONS;

/** MongoDB reads a dropped collection as an empty one, which would hide the loss. */
async function missingCollection(
  server: MongoServer,
  database: Db,
  migrations: readonly Migration[],
): Promise<string | undefined> {
  const found = await server.call(() => database.listCollections({}, { nameOnly: true }).toArray());
  const present = new Set(found.map(({ name }) => name));
  return migrations.flatMap((each) => each.collections).find((name) => !present.has(name));
}

function remedyFor(kind: DatabaseKind): string {
  return kind === 'log' || kind === 'keyring'
    ? 'Put it back, or run `tenantry restore`.'
    : 'Stop every process and drop the whole database: the next start makes it again.';
}

/** Writes nothing if the format is current, so a role that only reads can open the database. */
export async function openDatabase(
  server: MongoServer,
  { namespace, replacing }: { readonly namespace: string; readonly replacing?: boolean },
  kind: DatabaseKind,
): Promise<Db> {
  const database = server.client.db(`${namespace}_${kind}`);
  const name = `The database ${database.databaseName}`;
  const format = database.collection<{ _id: string; version: number }>('format');
  try {
    let version = (await server.first(format, { _id: 'format' }))?.version ?? 0;
    let pending = pendingMigrations(name, version, MIGRATIONS[kind]);
    const missing = await missingCollection(server, database, MIGRATIONS[kind].slice(0, version));
    if (missing) {
      const loss = `${name} is missing its collection ${missing}.`;
      if (!replacing) throw new StoreSetupError(`${loss} ${remedyFor(kind)}`);
      [version, pending] = [0, MIGRATIONS[kind]];
    }
    for (const migration of pending) {
      const reached = { $max: { version: ++version } };
      await server.call(async () => {
        await migration.run(database);
        await format.updateOne({ _id: 'format' }, reached, { upsert: true });
      }, MIGRATION_PATIENCE_MS);
    }
    return database;
  } catch (error) {
    if (!isUnauthorized(error)) throw error;
    const advice = 'Grant this user access, or first start a role that may write to it.';
    throw new StoreSetupError(`${name} can't be read or set up. ${advice}`, { cause: error });
  }
}
