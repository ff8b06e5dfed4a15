import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  isFeedType,
  type Clock,
  type DirectoryEvent,
  type DirectoryObject,
  type Link,
} from '#domain';
import type { BackgroundTask } from '../background-task.js';
import { CommitWatchers } from '../commit-watchers.js';
import {
  DirectoryStore,
  type Backlog,
  type EventPage,
  type EventPageRange,
  type EventRange,
  type LinkSelector,
  type LogAppend,
  type LogCommit,
  type LogHead,
  type ObjectPortion,
  type Page,
  type Query,
  type Selection,
  type StateEntry,
} from '../contracts/directory-store.js';
import type { FeedKey } from '../contracts/feed-state.js';
import type { LogMark, LogRange } from '../contracts/log-marks.js';
import { STAGED } from '../contracts/staged-logs.js';
import { Portion, portionOfTexts } from '../portion.js';
import { runCount, runQuery } from '../query/run.js';
import { addTextFunctions } from './condition-sql.js';
import type { DatabaseFile } from './database-file.js';
import { eventQuery, IN_LOG } from './event-query.js';
import { IS_FEED } from './formats.js';
import { GroupCommit } from './group-commit.js';
import { leftoverRemoval } from './leftovers.js';
import { LogWriter } from './log-writer.js';
import { Pace } from './pace.js';
import { SqliteQuerySource } from './query-source.js';

const HEADS = 'SELECT name AS log, epoch, position, published FROM logs';
/** A dropped log has no name, so this leaves it out too. */
const LISTED = `name < '${STAGED}'`;
const LINKS = 'SELECT relation, "from", "to" FROM links';
const NO_LOG = 0;
const SCAN_ROWS = 1_000;
const COUNT_ROWS = 10_000;

const parseEvent = (body: string): DirectoryEvent => JSON.parse(body) as DirectoryEvent;

const parseObject = (body: string): DirectoryObject => JSON.parse(body) as DirectoryObject;

function objectQuery(log: string, ids: readonly string[]): [sql: string, ...values: unknown[]] {
  const select = `SELECT body FROM objects WHERE ${IN_LOG} AND id`;
  return ids.length === 1
    ? [`${select} = ?`, log, ids[0]]
    : [`${select} IN (SELECT value FROM json_each(?))`, log, JSON.stringify(ids)];
}

export class SqliteDirectoryStore extends DirectoryStore {
  private readonly commits: GroupCommit;
  private readonly writer: LogWriter;
  private readonly watchers = new CommitWatchers<LogCommit>();
  /** Removes the rows of dropped logs. */
  readonly leftovers: BackgroundTask;

  constructor(
    private readonly file: DatabaseFile,
    private readonly clock: Clock,
  ) {
    super();
    addTextFunctions(file.connection);
    this.commits = new GroupCommit(file);
    this.writer = new LogWriter(file);
    this.leftovers = leftoverRemoval(file, {
      owners: 'logs',
      name: 'name',
      tables: ['objects', 'terms', 'claims', 'events', 'links'],
      owner: 'log',
    });
  }

  async append(appends: readonly LogAppend[], dropped: readonly string[] = []): Promise<void> {
    await this.commits.write(() => {
      for (const append of appends) this.writer.append(append, this.clock.now());
      for (const log of dropped) this.writer.drop(log);
    });
    if (dropped.length > 0) this.leftovers.start();
    for (const { log, events } of appends) {
      const changesFeeds = events.some(({ objecttype }) => isFeedType(objecttype));
      this.watchers.notify({ log, changesFeeds });
    }
  }

  watch(listener: (commit: LogCommit) => void): () => void {
    return this.watchers.add(listener);
  }

  async feeds(log?: string): Promise<FeedKey[]> {
    const select = `SELECT name AS tenantId, id AS feedId FROM objects INDEXED BY objects_feeds
      CROSS JOIN logs ON logs.number = log WHERE ${IS_FEED} AND ${LISTED}`;
    return log === undefined
      ? this.file.all(select)
      : this.file.all(`${select} AND ${IN_LOG}`, log);
  }

  async promote(log: string, epoch: string, appends: readonly LogAppend[]): Promise<void> {
    await this.commits.write(() => {
      this.writer.promote(log, epoch, this.clock.now());
      for (const append of appends) this.writer.append(append, this.clock.now());
    });
    this.leftovers.start();
    this.watchers.notify({ log, changesFeeds: true });
  }

  async head(log: string): Promise<LogHead | undefined> {
    return this.file.get(`${HEADS} WHERE name = ?`, log);
  }

  async heads({ after = '', limit }: LogRange): Promise<LogHead[]> {
    return this.file.all(
      `${HEADS} WHERE name > ? AND ${LISTED} ORDER BY name LIMIT ? + 0`,
      after,
      limit,
    );
  }

  async headMarks({ after = '', limit }: LogRange): Promise<LogMark[]> {
    const sql = `SELECT concat_ws(' ', name, epoch, position) FROM logs
      WHERE name > ? AND ${LISTED} ORDER BY name LIMIT ? + 0`;
    return this.file.all(sql, after, limit);
  }

  async cut(): Promise<LogHead[]> {
    return this.file.all(`${HEADS} WHERE ${LISTED}`);
  }

  async unpublished(limit: number): Promise<LogHead[]> {
    const sql = `${HEADS} WHERE behind_since IS NOT NULL ORDER BY behind_since LIMIT ? + 0`;
    return this.file.all(sql, limit);
  }

  async markPublished(log: string, epoch: string, position: number): Promise<void> {
    this.file.unflushed(() =>
      this.file.run(
        `UPDATE logs
         SET published = min(@position, position), behind_since = iif(@position < position, @now, NULL)
         WHERE name = @log AND epoch = @epoch AND published < @position`,
        { log, epoch, position, now: Math.floor(this.clock.now()) },
      ),
    );
  }

  async markFlushed(log: string, epoch: string, position: number): Promise<void> {
    const sql = 'UPDATE logs SET flushed = max(flushed, ?) WHERE name = ? AND epoch = ?';
    await this.commits.write(() => void this.file.run(sql, position, log, epoch));
  }

  async flushedThrough(log: string, epoch: string): Promise<number> {
    return this.file.get('SELECT flushed FROM logs WHERE name = ? AND epoch = ?', log, epoch) ?? 0;
  }

  async events(log: string, range: EventRange): Promise<DirectoryEvent[]> {
    return this.file.all<string>(...eventQuery(log, range)).map(parseEvent);
  }

  async eventPage(log: string, range: EventPageRange): Promise<EventPage> {
    const { rows, isFull } = this.file.fill(portionOfTexts(range.limit), ...eventQuery(log, range));
    return { events: rows.map(parseEvent), isFull };
  }

  async backlog(log: string, after: number, cutOff: number): Promise<Backlog> {
    const events = `FROM events INDEXED BY events_by_position WHERE ${IN_LOG} AND position > ?`;
    const oldestAt = this.file.get<number>(`SELECT at ${events} ORDER BY position`, log, after);
    const last = (await this.head(log))?.position ?? 0;
    const sql = `SELECT count(*) ${events} AND position <= ? AND at < ?`;
    let older = 0;
    for (let from = after; from < last; from += COUNT_ROWS) {
      if (from > after) await nextTurn();
      older += this.file.get<number>(sql, log, from, from + COUNT_ROWS, cutOff) ?? 0;
    }
    return { oldestAt, older };
  }

  async objects(log: string, ids: readonly string[]): Promise<DirectoryObject[]> {
    return this.file.all<string>(...objectQuery(log, ids)).map(parseObject);
  }

  async objectPortion(log: string, ids: readonly string[]): Promise<ObjectPortion> {
    const { rows, characters, isFull } = this.file.fill(
      portionOfTexts(Infinity),
      ...objectQuery(log, ids),
    );
    return { objects: rows.map(parseObject), characters, isFull };
  }

  async claimant(log: string, name: string): Promise<string | undefined> {
    return this.file.get(`SELECT id FROM claims WHERE ${IN_LOG} AND name = ?`, log, name);
  }

  async claimants(log: string, names: readonly string[]): Promise<(string | undefined)[]> {
    const sql = `SELECT (SELECT claims.id FROM claims WHERE ${IN_LOG} AND name = wanted.value)
      FROM json_each(?) wanted ORDER BY wanted.rowid`;
    const wanted = JSON.stringify(names);
    return this.file.all<string | null>(sql, log, wanted).map((id) => id ?? undefined);
  }

  async links(log: string, selector: LinkSelector): Promise<Link[]> {
    const { relation, from, to, after = '', limit = -1 } = selector;
    const other = from === undefined ? '"from"' : '"to"';
    const sql = `${LINKS} ${from === undefined ? 'INDEXED BY links_inward' : ''}
      WHERE ${IN_LOG} AND relation = ?
        ${from === undefined ? '' : 'AND "from" = ?'} ${to === undefined ? '' : 'AND "to" = ?'}
        AND ${other} > ? ORDER BY ${other} LIMIT ? + 0`;
    const ends = [from, to].filter((end) => end !== undefined);
    return this.file.all(sql, log, relation, ...ends, after, limit);
  }

  async query(log: string, query: Query): Promise<Page> {
    return runQuery(this.source(log, query), query);
  }

  async count(log: string, selection: Selection): Promise<number> {
    return runCount(this.source(log, selection), selection);
  }

  async deletedBefore(time: string, limit: number): Promise<{ log: string; id: string }[]> {
    return this.file.all(
      `SELECT logs.name AS log, o.id FROM objects o CROSS JOIN logs ON logs.number = o.log
       WHERE o.deleted_at < ? AND logs.${LISTED} ORDER BY o.deleted_at LIMIT ? + 0`,
      time,
      limit,
    );
  }

  async *scan(log: string): AsyncIterable<StateEntry[]> {
    const number = this.numberOf(log);
    const objects = this.pages<{ id: string; body: string }>(number, 'objects', ['id'], 'body');
    for await (const rows of objects) {
      yield rows.map(({ body }) => ({
        kind: 'object',
        object: JSON.parse(body) as DirectoryObject,
      }));
    }
    for await (const rows of this.pages<Link>(number, 'links', ['from', 'relation', 'to'])) {
      yield rows.map((link) => ({ kind: 'link', link }));
    }
    const claims = this.pages<{ name: string; id: string }>(number, 'claims', ['name'], 'id');
    for await (const rows of claims) yield rows.map((claim) => ({ kind: 'claim', ...claim }));
  }

  /** Commits what is waiting, and stops the background work. */
  stop(): void {
    this.commits.flush();
    this.leftovers.stop();
  }

  private source(log: string, { meter }: Selection): SqliteQuerySource {
    return new SqliteQuerySource(this.file, this.numberOf(log), new Pace(meter));
  }

  private numberOf(log: string): number {
    return this.file.get<number>('SELECT number FROM logs WHERE name = ?', log) ?? NO_LOG;
  }

  private async *pages<Row extends object>(
    log: number,
    table: string,
    key: (keyof Row & string)[],
    ...others: (keyof Row & string)[]
  ): AsyncGenerator<Row[]> {
    const columns = key.map((column) => `"${column}"`).join();
    const sql = `SELECT ${[columns, ...others].join()} FROM ${table}
      WHERE log = ? AND (${columns}) > (${key.map(() => '?').join()})
      ORDER BY ${columns} LIMIT ${SCAN_ROWS}`;
    for (let after: unknown[] = key.map(() => ''); ; await nextTurn()) {
      const portion = new Portion<Row>(SCAN_ROWS, (row) =>
        'body' in row ? String(row.body).length : 0,
      );
      const { rows } = this.file.fill(portion, sql, log, ...after);
      const last = rows.at(-1);
      if (!last) return;
      after = key.map((column) => last[column]);
      yield rows;
    }
  }
}
