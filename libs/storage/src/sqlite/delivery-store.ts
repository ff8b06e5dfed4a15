import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock } from '#domain';
import { CommitWatchers } from '../commit-watchers.js';
import {
  DeliveryStore,
  type Attempt,
  type AttemptRange,
  type DeliveryLease,
  type FeedChanges,
  type FeedLink,
  type FeedRequest,
  type PendingEntry,
} from '../contracts/delivery-store.js';
import type { FeedKey, FeedState } from '../contracts/feed-state.js';
import { withPersonal } from '../delivery-rows.js';
import type { DatabaseFile } from './database-file.js';
import { IN_FEED, purgeIn, writeFeed } from './delivery-writer.js';

const STEP_ROWS = 500;
const AMONG_KEYS = 'key IN (SELECT value FROM json_each(?))';
const LINKS = `SELECT key, value, personal FROM feed_links WHERE ${IN_FEED}`;

interface LinkRow {
  readonly key: string;
  readonly value: string | null;
  readonly personal: string | null;
}

const valuesOf = ({ tenantId, feedId }: FeedKey): string[] => [tenantId, feedId];

function linkOf({ key, value, personal }: LinkRow): FeedLink {
  return withPersonal({ key, value: JSON.parse(value ?? 'null') as unknown }, personal);
}

function attemptIndex({ id, objectId }: AttemptRange): string {
  if (id !== undefined) return 'feed_attempts_by_id';
  return objectId === undefined ? 'feed_attempts_by_time' : 'feed_attempts_by_object';
}

export class SqliteDeliveryStore extends DeliveryStore {
  private readonly watchers = new CommitWatchers<string>();

  constructor(
    private readonly file: DatabaseFile,
    private readonly clock: Clock,
  ) {
    super();
  }

  async createdAt(now: number): Promise<number> {
    const stored = (): number | undefined => this.file.get('SELECT at FROM delivery_origin');
    if (stored() === undefined) {
      this.file.run('INSERT OR IGNORE INTO delivery_origin VALUES (1, ?)', now);
    }
    return stored() ?? now;
  }

  async feed(key: FeedKey): Promise<FeedState | undefined> {
    return this.bodies<FeedState>(`feeds WHERE ${IN_FEED}`, valuesOf(key))[0];
  }

  async feeds(tenantId?: string): Promise<FeedState[]> {
    if (tenantId === undefined) return this.bodies('feeds');
    return this.bodies('feeds WHERE tenant = ?', tenantId);
  }

  async commit(state: FeedState, changes: FeedChanges = {}): Promise<boolean> {
    return this.file.transaction(() => writeFeed(this.file, state, changes));
  }

  async dropFeed(key: FeedKey): Promise<void> {
    const feed = valuesOf(key);
    // The row goes last, so that a crash leaves it to be found. Until then no commit may succeed.
    this.file.run(`UPDATE feeds SET version = -1 WHERE ${IN_FEED}`, feed);
    for (const table of ['feed_entries', 'feed_links', 'feed_requests']) {
      await this.inSteps(`DELETE FROM ${table} WHERE ${IN_FEED}`, feed);
    }
    await this.inSteps(
      `UPDATE feed_attempts INDEXED BY feed_attempts_personal SET personal = NULL
       WHERE ${IN_FEED} AND personal IS NOT NULL`,
      feed,
    );
    this.file.run(`DELETE FROM feeds WHERE ${IN_FEED}`, feed);
  }

  async dropTenant(tenantId: string): Promise<void> {
    this.file.run('UPDATE feeds SET version = -1 WHERE tenant = ?', tenantId);
    for (const table of ['feed_attempts', 'feed_entries', 'feed_links', 'feed_requests', 'feeds']) {
      await this.inSteps(`DELETE FROM ${table} WHERE tenant = ?`, [tenantId]);
    }
  }

  async purge(tenantId: string, objectIds: readonly string[]): Promise<void> {
    const feedIds = this.file.all<string>('SELECT feed FROM feeds WHERE tenant = ?', tenantId);
    if (feedIds.length === 0) return;
    this.file.transaction(() => {
      for (const feedId of feedIds) purgeIn(this.file, { tenantId, feedId }, objectIds);
    });
  }

  async entries(key: FeedKey, keys: readonly string[]): Promise<PendingEntry[]> {
    const from = `feed_entries WHERE ${IN_FEED} AND ${AMONG_KEYS}`;
    return this.bodies(from, ...valuesOf(key), JSON.stringify(keys));
  }

  async queue(key: FeedKey, ranks: [number, number], limit: number): Promise<PendingEntry[]> {
    const from = `feed_entries INDEXED BY feed_entries_in_order
      WHERE ${IN_FEED} AND rank BETWEEN ? AND ? ORDER BY rank, due_at, key LIMIT ? + 0`;
    return this.bodies(from, ...valuesOf(key), ...ranks, limit);
  }

  async oldestPending(key: FeedKey): Promise<number | undefined> {
    const sql = `SELECT since FROM feed_entries WHERE ${IN_FEED} ORDER BY since LIMIT 1`;
    return this.file.get(sql, valuesOf(key));
  }

  async links(key: FeedKey, keys: readonly string[]): Promise<FeedLink[]> {
    const sql = `${LINKS} AND ${AMONG_KEYS}`;
    return this.file.all<LinkRow>(sql, ...valuesOf(key), JSON.stringify(keys)).map(linkOf);
  }

  async linkPage(key: FeedKey, after: string, limit: number): Promise<FeedLink[]> {
    const sql = `${LINKS} AND key > ? ORDER BY key LIMIT ? + 0`;
    return this.file.all<LinkRow>(sql, ...valuesOf(key), after, limit).map(linkOf);
  }

  async attempts(tenantId: string, range: AttemptRange): Promise<Attempt[]> {
    const { id, kind, feedId, objectId, from, before, limit } = range;
    const tests = [
      'tenant = @tenantId AND expires_at > @now',
      id !== undefined && 'id = @id',
      kind !== undefined && 'kind = @kind',
      feedId !== undefined && 'feed = @feedId',
      objectId !== undefined && 'object = @objectId',
      from !== undefined && 'at >= @from',
      before && '(at, id) < (@beforeAt, @beforeId)',
    ];
    const bounds = { from, beforeAt: before?.at, beforeId: before?.id, limit };
    const rows = this.file.all<{ body: string; personal: string | null }>(
      `SELECT body, personal FROM feed_attempts INDEXED BY ${attemptIndex(range)}
       WHERE ${tests.filter(Boolean).join(' AND ')} ORDER BY at DESC, id DESC LIMIT @limit + 0`,
      { tenantId, now: this.clock.now(), id, kind, feedId, objectId, ...bounds },
    );
    return rows.map(({ body, personal }) => withPersonal(JSON.parse(body) as Attempt, personal));
  }

  async addRequest(request: FeedRequest): Promise<void> {
    const values = [...valuesOf(request), request.id, JSON.stringify(request)];
    this.file.run('REPLACE INTO feed_requests VALUES (?, ?, ?, ?)', values);
    this.watchers.notify(request.tenantId);
  }

  async requests(key?: FeedKey): Promise<FeedRequest[]> {
    if (!key) return this.bodies('feed_requests ORDER BY rowid');
    return this.bodies(`feed_requests WHERE ${IN_FEED} ORDER BY rowid`, valuesOf(key));
  }

  watchRequests(listener: (tenantId: string) => void): () => void {
    return this.watchers.add(listener);
  }

  async leases(): Promise<DeliveryLease[]> {
    return this.bodies('delivery_leases');
  }

  async renewLease(lease: DeliveryLease): Promise<boolean> {
    const values = { id: lease.id, beat: lease.beat, body: JSON.stringify(lease) };
    const sql =
      lease.beat === 1
        ? 'INSERT OR IGNORE INTO delivery_leases VALUES (@id, @beat, @body)'
        : 'UPDATE delivery_leases SET beat = @beat, body = @body WHERE id = @id AND beat = @beat - 1';
    return this.file.run(sql, values) === 1;
  }

  async endLease(id: string, beat: number): Promise<void> {
    this.file.run('DELETE FROM delivery_leases WHERE id = ? AND beat <= ?', id, beat);
  }

  private bodies<Body>(from: string, ...values: unknown[]): Body[] {
    const bodies = this.file.all<string>(`SELECT body FROM ${from}`, ...values);
    return bodies.map((body) => JSON.parse(body) as Body);
  }

  private async inSteps(sql: string, values: readonly string[]): Promise<void> {
    const step = (): number => {
      const changed = this.file.run(`${sql} LIMIT ${STEP_ROWS}`, values);
      if (changed > 0) this.file.notePurge();
      return changed;
    };
    while (this.file.transaction(step) === STEP_ROWS) await nextTurn();
  }
}
