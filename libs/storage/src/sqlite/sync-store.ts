import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Row, RowChange } from '#projections';
import type { BackgroundTask } from '../background-task.js';
import { CommitWatchers } from '../commit-watchers.js';
import type { LogMark, LogRange } from '../contracts/log-marks.js';
import {
  SyncStore,
  type Checkpoint,
  type InboxMark,
  type InboxOutlook,
  type InboxPage,
  type InboxRange,
  type Receipt,
  type RejectedMessage,
  type RowPortion,
  type SyncCommit,
} from '../contracts/sync-store.js';
import type { WorkerReport } from '../contracts/worker-report.js';
import { Portion } from '../portion.js';
import type { DatabaseFile } from './database-file.js';
import { SqliteInbox } from './inbox.js';
import { leftoverRemoval } from './leftovers.js';
import { dropSpace, generationSpace, IN_SPACE, INBOX, openSpace } from './spaces.js';

type StoredRow = Omit<Row, 'value'> & { readonly value: string | null };

const STEP_ROWS = 1_000;
const ROWS = 'SELECT owner, slot, key, value FROM projected';
const ROWS_BY_KEY = `${ROWS} INDEXED BY projected_by_key WHERE ${IN_SPACE} AND key = ?`;
const ROWS_BY_KEYS = `${ROWS} INDEXED BY projected_by_key
  WHERE ${IN_SPACE} AND key IN (SELECT value FROM json_each(?))`;
const NEWEST_FIRST = 'FROM rejected ORDER BY at DESC, rowid DESC';

function parseRow({ owner, slot, key, value }: StoredRow): Row {
  return { owner, slot, key, value: value === null ? null : (JSON.parse(value) as Row['value']) };
}

export class SqliteSyncStore extends SyncStore {
  private readonly waiting: SqliteInbox;
  private readonly watchers = new CommitWatchers<Checkpoint>();
  /** Removes the rows of dropped spaces. */
  readonly leftovers: BackgroundTask;

  constructor(private readonly file: DatabaseFile) {
    super();
    this.waiting = new SqliteInbox(file);
    this.leftovers = leftoverRemoval(file, {
      owners: 'spaces',
      name: 'log',
      tables: ['projected', 'inbox', 'receipts'],
      owner: 'space',
    });
  }

  async checkpoint(log: string): Promise<Checkpoint | undefined> {
    const body = this.file.get<string>('SELECT body FROM checkpoints WHERE log = ?', log);
    return body === undefined ? undefined : (JSON.parse(body) as Checkpoint);
  }

  async rows(log: string, generation: string, keys: readonly string[]): Promise<Row[]> {
    const space = generationSpace(generation);
    const rows =
      keys.length === 1
        ? this.file.all<StoredRow>(ROWS_BY_KEY, log, space, keys[0])
        : this.file.all<StoredRow>(ROWS_BY_KEYS, log, space, JSON.stringify(keys));
    return rows.map(parseRow);
  }

  async rowPortion(log: string, generation: string, keys: readonly string[]): Promise<RowPortion> {
    const portion = new Portion<StoredRow>(Infinity, ({ value }) => value?.length ?? 0);
    this.file.fill(portion, ROWS_BY_KEYS, log, generationSpace(generation), JSON.stringify(keys));
    return { rows: portion.rows.map(parseRow), isFull: portion.isFull };
  }

  async inboxPage(log: string, range: InboxRange): Promise<InboxPage> {
    return this.waiting.page(log, range);
  }

  async lastInInbox(log: string, objectId: string): Promise<InboxMark | undefined> {
    return this.waiting.last(log, objectId);
  }

  async workers(): Promise<WorkerReport[]> {
    return this.documents('SELECT body FROM workers ORDER BY id');
  }

  async commit(commit: SyncCommit): Promise<boolean> {
    const { checkpoint, reset, rows = [] } = commit;
    const stored = this.file.transaction(() => {
      if (!this.replaceCheckpoint(checkpoint)) return false;
      if (reset) dropSpace(this.file, checkpoint.log, INBOX);
      this.waiting.write(commit);
      this.applyRows(checkpoint.log, checkpoint.generation, rows);
      return true;
    });
    if (!stored) return false;
    if (reset) this.leftovers.start();
    this.watchers.notify(checkpoint);
    return true;
  }

  watch(listener: (checkpoint: Checkpoint) => void): () => void {
    return this.watchers.add(listener);
  }

  async checkpoints({ after = '', limit }: LogRange): Promise<Checkpoint[]> {
    const sql = 'SELECT body FROM checkpoints WHERE log > ? ORDER BY log LIMIT ? + 0';
    return this.documents(sql, after, limit);
  }

  async receivedMarks({ after = '', limit }: LogRange): Promise<LogMark[]> {
    const sql = `SELECT concat_ws(' ', log, body ->> '$.epoch', body ->> '$.received')
      FROM checkpoints WHERE log > ? ORDER BY log LIMIT ? + 0`;
    return this.file.all(sql, after, limit);
  }

  async dueLogs(now: number, limit: number): Promise<string[]> {
    const sql = 'SELECT log FROM checkpoints WHERE wake_at <= ? ORDER BY wake_at LIMIT ? + 0';
    return this.file.all(sql, now, limit);
  }

  async outlook(log: string, paused: boolean): Promise<InboxOutlook> {
    return this.waiting.outlook(log, paused);
  }

  async countDueBefore(log: string, cutOff: number, paused: boolean): Promise<number> {
    return this.waiting.countDueBefore(log, cutOff, paused);
  }

  async receipts(log: string, objectId: string): Promise<Receipt[]> {
    return this.waiting.receipts(log, objectId);
  }

  async writeRows(log: string, generation: string, rows: readonly RowChange[]): Promise<void> {
    for (let start = 0; start < rows.length; start += STEP_ROWS) {
      const step = rows.slice(start, start + STEP_ROWS);
      this.file.transaction(() => this.applyRows(log, generation, step));
      await nextTurn();
    }
  }

  async *scanRows(log: string, generation: string): AsyncIterable<Row[]> {
    const sql = `${ROWS} WHERE ${IN_SPACE} AND (owner, slot) > (?, ?)
      ORDER BY owner, slot LIMIT ${STEP_ROWS}`;
    for (let after = ['', '']; ; await nextTurn()) {
      const portion = new Portion<StoredRow>(STEP_ROWS, ({ value }) => value?.length ?? 0);
      const { rows } = this.file.fill(portion, sql, log, generationSpace(generation), ...after);
      const last = rows.at(-1);
      if (!last) return;
      after = [last.owner, last.slot];
      yield rows.map(parseRow);
    }
  }

  async dropGeneration(log: string, generation: string): Promise<void> {
    dropSpace(this.file, log, generationSpace(generation));
    this.leftovers.start();
  }

  async dropLog({ log, version }: Checkpoint): Promise<boolean> {
    const dropped = this.file.transaction(() => {
      const sql = 'DELETE FROM checkpoints WHERE log = ? AND version = ?';
      if (!this.file.run(sql, log, version)) return false;
      this.file.run('UPDATE spaces SET log = NULL WHERE log = ?', log);
      return true;
    });
    if (dropped) this.leftovers.start();
    return dropped;
  }

  async reportWorker(report: WorkerReport): Promise<void> {
    const sql = 'INSERT OR REPLACE INTO workers (id, body) VALUES (?, ?)';
    this.file.run(sql, report.id, JSON.stringify(report));
  }

  async forgetWorker(id: string): Promise<void> {
    this.file.run('DELETE FROM workers WHERE id = ?', id);
  }

  async reject(message: RejectedMessage): Promise<void> {
    this.file.transaction(() => {
      this.file.run(
        'INSERT OR IGNORE INTO rejected (place, at, body) VALUES (?, ?, ?)',
        `${message.partition}/${message.offset}`,
        message.at,
        JSON.stringify(message),
      );
      this.file.run(
        `DELETE FROM rejected WHERE rowid NOT IN (SELECT rowid ${NEWEST_FIRST} LIMIT 100)`,
      );
    });
  }

  async rejected(): Promise<RejectedMessage[]> {
    return this.documents(`SELECT body ${NEWEST_FIRST}`);
  }

  stop(): void {
    this.leftovers.stop();
  }

  private documents<Document>(sql: string, ...values: unknown[]): Document[] {
    return this.file.all<string>(sql, ...values).map((body) => JSON.parse(body) as Document);
  }

  private replaceCheckpoint(checkpoint: Checkpoint): boolean {
    const { log, version, wakeAt = null } = checkpoint;
    const values = [version, wakeAt, JSON.stringify(checkpoint), log];
    const insert =
      'INSERT OR IGNORE INTO checkpoints (version, wake_at, body, log) VALUES (?, ?, ?, ?)';
    const update = `UPDATE checkpoints SET version = ?, wake_at = ?, body = ?
      WHERE log = ? AND version = ?`;
    const changed =
      version === 1
        ? this.file.run(insert, ...values)
        : this.file.run(update, ...values, version - 1);
    return changed === 1;
  }

  private applyRows(log: string, generation: string, changes: readonly RowChange[]): void {
    if (changes.length === 0) return;
    const space = openSpace(this.file, log, generationSpace(generation));
    for (const change of changes) {
      if (change.kind === 'put') {
        const { owner, slot, key, value } = change.row;
        this.file.run(
          `INSERT INTO projected (space, owner, slot, key, value) VALUES (?, ?, ?, ?, ?)
           ON CONFLICT DO UPDATE SET key = excluded.key, value = excluded.value`,
          space,
          owner,
          slot,
          key,
          value && JSON.stringify(value),
        );
      } else if (change.kind === 'delete') {
        const sql = 'DELETE FROM projected WHERE space = ? AND owner = ? AND slot = ?';
        this.file.run(sql, space, change.owner, change.slot);
      } else {
        this.file.run('DELETE FROM projected WHERE space = ? AND owner = ?', space, change.owner);
        this.file.notePurge();
      }
    }
  }
}
