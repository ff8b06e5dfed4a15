import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { StoreSetupError, StoreUnavailableError } from '../contracts/errors.js';
import type { CompactedFile } from '../contracts/stores.js';
import { pendingMigrations } from '../format.js';
import type { Portion } from '../portion.js';
import { loadDriver, type Connection, type Statement } from './driver.js';
import { codeOf, isOutage, outageInWords } from './failures.js';
import { createOwnerOnly, refusePartialPage } from './file-checks.js';
import { Scrubber } from './scrubber.js';

export interface FileFormat {
  readonly name: string;
  /**
   * Nothing but a backup can bring an essential file back, so each commit survives a power cut. Any
   * other file may then lose the commits since its last `flushed` one, but stays whole.
   */
  readonly essential: boolean;
  /**
   * Each migration is an SQL script. Add to the end, and never change one that has been released.
   */
  readonly migrations: readonly string[];
}

const BUSY_TIMEOUT_MS = 3_000;
const OPEN_ATTEMPTS = 10;
const CHECKPOINT_TIMEOUT_MS = 50;
const CHECKPOINT_ATTEMPTS = 100;
/** A WAL that one large commit has grown is cut back to this, which is twice its usual size. */
const WAL_LIMIT_BYTES = 32 * 2 ** 20;
/** The system caches the file as well, and SQLite goes through its whole cache at many commits. */
const CACHE_KIBIBYTES = 4_000;

/** One SQLite file. Its methods throw `StoreUnavailableError` when the file or its disk fails. */
export class DatabaseFile {
  private readonly statements = new LRUCache<string, Statement>({ max: 256 });
  private readonly scrubber = new Scrubber(this);

  private constructor(
    readonly connection: Connection,
    private readonly format: FileFormat,
  ) {}

  /** Throws `StoreSetupError` for what waiting would not mend, such as damage or a full disk. */
  static async open(dataDir: string, format: FileFormat): Promise<DatabaseFile> {
    const Database = loadDriver();
    const location = path.join(dataDir, format.name);
    for (let attempt = 1; ; attempt++) {
      let file: DatabaseFile | undefined;
      try {
        createOwnerOnly(location);
        refusePartialPage(location, format.essential);
        file = new DatabaseFile(new Database(location, { timeout: BUSY_TIMEOUT_MS }), format);
        file.prepareFile();
        return file;
      } catch (error) {
        file?.release();
        const cause = error instanceof StoreUnavailableError ? (error.cause ?? error) : error;
        if (!isOutage(cause)) throw error;
        const message = outageInWords(location, format.essential, cause);
        if (!codeOf(cause).startsWith('SQLITE_BUSY')) throw new StoreSetupError(message, { cause });
        // Processes that switch a new file to WAL together get BUSY without any wait.
        if (attempt === OPEN_ATTEMPTS) throw new StoreUnavailableError(message, { cause });
        await sleep(20 * attempt);
      }
    }
  }

  get<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.guard(() => this.prepared(sql).get(...values) as Row | undefined);
  }

  /** A statement with one result column gives its values, and any other gives objects. */
  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.guard(() => this.prepared(sql).all(...values) as Row[]);
  }

  /** As `all`, but it reads only as many rows as the portion takes. */
  fill<Row>(portion: Portion<Row>, sql: string, ...values: unknown[]): Portion<Row> {
    if (portion.isFull) return portion;
    return this.guard(() => portion.fill(this.prepared(sql).iterate(...values) as Iterable<Row>));
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: unknown[]): number {
    return this.guard(() => this.prepared(sql).run(...values).changes);
  }

  /** Returns the rowid of the new row. */
  insert(sql: string, ...values: unknown[]): number {
    return this.guard(() => Number(this.prepared(sql).run(...values).lastInsertRowid));
  }

  transaction<Result>(work: () => Result): Result {
    if (this.format.essential) this.requireOnDisk();
    this.run('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.run('COMMIT');
      return result;
    } catch (error) {
      // After some errors SQLite has rolled back by itself.
      if (this.connection.inTransaction) this.run('ROLLBACK');
      throw error;
    }
  }

  /** Runs a transaction that does not wait for the disk. The next one that does flushes both. */
  unflushed<Result>(work: () => Result): Result {
    return this.transactionAt('NORMAL', work);
  }

  /** Runs a transaction that waits for the disk, even in a file that is not essential. */
  flushed<Result>(work: () => Result): Result {
    if (this.format.essential) return this.transaction(work);
    this.requireOnDisk();
    return this.transactionAt('FULL', work);
  }

  /** Reads and writes the format version, to show that the file can be both read and written. */
  ping(): void {
    this.requireOnDisk();
    this.unflushed(() => this.guard(() => this.migrate()));
  }

  /** Call in the transaction that purges, so that a crash can't lose the scrub that it needs. */
  notePurge(): void {
    this.run('UPDATE purges SET made = made + 1');
  }

  scrubNow(): void {
    this.guard(() => this.scrubber.scrub());
  }

  /** Returns false if another process is reading or writing just now. */
  emptyWal(): boolean {
    this.guard(() => this.connection.exec(`PRAGMA busy_timeout = ${CHECKPOINT_TIMEOUT_MS}`));
    try {
      return this.get<{ busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)')?.busy === 0;
    } finally {
      this.connection.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
  }

  /** Rewrites the file with only its live rows. Other processes cannot write meanwhile. */
  async compact(): Promise<CompactedFile> {
    const bytesBefore = this.bytesOnDisk();
    // The copy is as large as the data, so it must not be made in memory.
    this.guard(() =>
      this.connection.exec('PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY'),
    );
    for (let attempt = 1; !this.emptyWal(); attempt++) {
      if (attempt < CHECKPOINT_ATTEMPTS) await sleep(CHECKPOINT_TIMEOUT_MS);
      else throw new StoreUnavailableError(`${this.format.name} is busy. Stop the server first.`);
    }
    return { name: this.format.name, bytesBefore, bytesAfter: this.bytesOnDisk() };
  }

  close(): void {
    if (!this.connection.open) return;
    try {
      this.scrubNow();
    } catch (error) {
      // The purges are still recorded as unscrubbed, so the next process to open the file scrubs.
      if (!(error instanceof StoreUnavailableError)) throw error;
    } finally {
      this.release();
    }
  }

  private get synchronous(): string {
    return this.format.essential ? 'FULL' : 'NORMAL';
  }

  private transactionAt<Result>(synchronous: 'NORMAL' | 'FULL', work: () => Result): Result {
    this.guard(() => this.connection.exec(`PRAGMA synchronous = ${synchronous}`));
    try {
      return this.transaction(work);
    } finally {
      this.connection.exec(`PRAGMA synchronous = ${this.synchronous}`);
    }
  }

  private bytesOnDisk(): number {
    const { name } = this.connection;
    return statSync(name).size + statSync(`${name}-wal`).size;
  }

  /** SQLite goes on writing to a deleted file, and all of that is lost when it is closed. */
  private requireOnDisk(): void {
    if (existsSync(this.connection.name)) return;
    const { name, essential } = this.format;
    const remedy = essential
      ? 'Put it back, or stop the server and run `tenantry restore`.'
      : 'Restart the server, which makes it again.';
    throw new StoreUnavailableError(`${name} is missing from the data directory. ${remedy}`);
  }

  private release(): void {
    this.scrubber.stop();
    this.connection.close();
  }

  private prepareFile(): void {
    const current = this.pending().length === 0;
    // Without fullfsync, macOS leaves flushed data in the drive's cache. Others ignore it.
    this.connection.exec(`
      PRAGMA cache_size = -${CACHE_KIBIBYTES};
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = ${this.synchronous};
      PRAGMA fullfsync = ON;
      PRAGMA journal_size_limit = ${WAL_LIMIT_BYTES};
      PRAGMA secure_delete = ON;
      PRAGMA temp_store = MEMORY;
      PRAGMA wal_autocheckpoint = 4000;`);
    if (!current) this.transaction(() => this.migrate());
  }

  private pending(): string[] {
    const version = this.connection.pragma('user_version', { simple: true }) as number;
    return pendingMigrations(this.connection.name, version, this.format.migrations);
  }

  private migrate(): void {
    for (const script of this.pending()) this.connection.exec(script);
    this.connection.pragma(`user_version = ${this.format.migrations.length}`);
  }

  private prepared(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.connection.prepare(sql);
      if (statement.reader && statement.columns().length === 1) statement.pluck();
      this.statements.set(sql, statement);
    }
    return statement;
  }

  private guard<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      if (this.connection.open && !isOutage(cause)) throw cause;
      const { name, essential } = this.format;
      throw new StoreUnavailableError(outageInWords(name, essential, cause), { cause });
    }
  }
}
