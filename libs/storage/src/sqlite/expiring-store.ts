import type { Clock } from '#domain';
import { DEFAULT_LIST_LIMIT, ExpiringStore } from '../contracts/expiring-store.js';
import type { DatabaseFile } from './database-file.js';

const UPSERT = `INSERT INTO entries (key, value, expires_at) VALUES (?, ?, ?)
  ON CONFLICT DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`;
const INSERT_IF_ABSENT = `${UPSERT} WHERE expires_at <= ?`;

export class SqliteExpiringStore extends ExpiringStore {
  constructor(
    private readonly file: DatabaseFile,
    private readonly clock: Clock,
  ) {
    super();
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    return this.read(key);
  }

  async set(key: string, value: unknown, expiresAt: number): Promise<void> {
    this.file.run(UPSERT, key, JSON.stringify(value), expiresAt);
  }

  async setIfAbsent(key: string, value: unknown, expiresAt: number): Promise<boolean> {
    const json = JSON.stringify(value);
    return this.file.run(INSERT_IF_ABSENT, key, json, expiresAt, this.clock.now()) === 1;
  }

  async take<Value>(key: string): Promise<Value | undefined> {
    const sql = 'DELETE FROM entries WHERE key = ? AND expires_at > ? RETURNING value';
    const [json] = this.file.all<string>(sql, key, this.clock.now());
    return json === undefined ? undefined : (JSON.parse(json) as Value);
  }

  async swap<Value>(key: string, value: Value): Promise<Value | undefined> {
    return this.file.transaction(() => {
      const held = this.read<Value>(key);
      const sql = 'UPDATE entries SET value = ? WHERE key = ?';
      if (held !== undefined) this.file.run(sql, JSON.stringify(value), key);
      return held;
    });
  }

  async delete(key: string): Promise<void> {
    this.file.run('DELETE FROM entries WHERE key = ?', key);
  }

  async increment(key: string, by: number, expiresAt: number): Promise<number> {
    return this.file.transaction(() => {
      const count = (this.read<number>(key) ?? 0) + by;
      this.file.run(UPSERT, key, JSON.stringify(count), expiresAt);
      return count;
    });
  }

  async list<Value>(kind: string, limit = DEFAULT_LIST_LIMIT): Promise<Value[]> {
    const sql = `SELECT value FROM entries WHERE key >= ? AND key < ? AND +expires_at > ?
      ORDER BY key LIMIT ? + 0`;
    // The semicolon is the character after the colon.
    const found = this.file.all<string>(sql, `${kind}:`, `${kind};`, this.clock.now(), limit);
    return found.map((json) => JSON.parse(json) as Value);
  }

  async clear(keptKinds: readonly string[]): Promise<void> {
    this.file.run(
      `DELETE FROM entries WHERE NOT EXISTS (
         SELECT 1 FROM json_each(?) kept
         WHERE entries.key >= kept.value || ':' AND entries.key < kept.value || ';')`,
      JSON.stringify(keptKinds),
    );
  }

  private read<Value>(key: string): Value | undefined {
    const sql = 'SELECT value FROM entries WHERE key = ? AND expires_at > ?';
    const json = this.file.get<string>(sql, key, this.clock.now());
    return json === undefined ? undefined : (JSON.parse(json) as Value);
  }
}
