import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import type { Clock } from '#domain';
import { BackgroundTask } from '../background-task.js';
import type { CompactedFile, OpeningOptions, Stores } from '../contracts/stores.js';
import { DatabaseFile, type FileFormat } from './database-file.js';
import { SqliteDeliveryStore } from './delivery-store.js';
import { SqliteDirectoryStore } from './directory-store.js';
import { SqliteExpiringStore } from './expiring-store.js';
import { refuseOrphanedWal } from './file-checks.js';
import { FILES } from './formats.js';
import { SqliteKeyringStore } from './keyring-store.js';
import { SqliteRefreshTokenStore } from './refresh-token-store.js';
import { SqliteSignInLog } from './sign-in-log.js';
import { SqliteSyncStore } from './sync-store.js';

export interface SqliteOptions extends OpeningOptions {
  /** The folder is created, for its owner only, if it is missing. */
  readonly dataDir: string;
}

const EXPIRY_INTERVAL_MS = 30_000;
const EXPIRY_STEP_ROWS = 500;

function expiryRemoval(file: DatabaseFile, tables: string[], clock: Clock): BackgroundTask {
  const task = new BackgroundTask(() => {
    const removed = tables.map((table) =>
      file.run(`DELETE FROM ${table} WHERE expires_at <= ? LIMIT ${EXPIRY_STEP_ROWS}`, clock.now()),
    );
    return removed.includes(EXPIRY_STEP_ROWS);
  }, EXPIRY_INTERVAL_MS);
  task.start();
  return task;
}

export async function openSqliteStores(options: SqliteOptions): Promise<Stores> {
  const { dataDir, withDirectory, clock, replacing } = options;
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const files: DatabaseFile[] = [];
  const open = async (format: FileFormat): Promise<DatabaseFile> => {
    try {
      if (format.essential && !replacing) refuseOrphanedWal(path.join(dataDir, format.name));
      const file = await DatabaseFile.open(dataDir, format);
      files.push(file);
      return file;
    } catch (error) {
      for (const file of files) file.close();
      throw error;
    }
  };
  const log = withDirectory ? await open(FILES.log) : undefined;
  const projections = await open(FILES.projections);
  const expiring = await open(FILES.expiring);
  const keyring = await open(FILES.keyring);

  const directory = log && new SqliteDirectoryStore(log, clock);
  const sync = new SqliteSyncStore(projections);
  const refreshTokens = new SqliteRefreshTokenStore(expiring, clock);
  const expiry = expiryRemoval(expiring, ['entries', 'sign_ins', 'refresh_families'], clock);
  const attemptExpiry = expiryRemoval(projections, ['feed_attempts'], clock);
  return {
    directory,
    sync,
    delivery: new SqliteDeliveryStore(projections, clock),
    expiring: new SqliteExpiringStore(expiring, clock),
    refreshTokens,
    signIns: new SqliteSignInLog(expiring, clock),
    keyring: new SqliteKeyringStore(keyring),
    async ping() {
      for (const file of files) file.ping();
    },
    async compact() {
      for (const task of [directory?.leftovers, sync.leftovers, expiry]) await task?.finish();
      const compacted: CompactedFile[] = [];
      for (const file of files) compacted.push(await file.compact());
      return compacted;
    },
    async close() {
      for (const worker of [directory, sync, refreshTokens, expiry, attemptExpiry]) worker?.stop();
      for (const file of files) file.close();
    },
  };
}
