import Database from 'better-sqlite3';

interface Payload {
  readonly uid?: string;
  readonly grantId?: string;
}

/** The part of node-oidc-provider's adapter that the code flow uses. */
export interface Adapter {
  upsert(id: string, payload: Payload, expiresIn: number): void;
  find(id: string): Payload | undefined;
  findByUid(uid: string): Payload | undefined;
  consume(id: string): void;
  destroy(id: string): void;
}

/** SQLite with the settings of Tenantry's own file of sessions, so both are equally durable. */
export function sqliteAdapters(file: string): (model: string) => Adapter {
  const database = new Database(file);
  database.exec(`
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA wal_autocheckpoint = 4000;
    CREATE TABLE records (key TEXT PRIMARY KEY, uid TEXT, payload TEXT, expires_at INTEGER);
    CREATE INDEX by_uid ON records (uid) WHERE uid IS NOT NULL;`);
  const reader = (column: string): ((value: string) => Payload | undefined) => {
    const sql = `SELECT payload FROM records WHERE ${column} = ? AND expires_at > unixepoch()`;
    const statement = database.prepare<[string], string>(sql).pluck();
    return (value) => {
      const json = statement.get(value);
      return json === undefined ? undefined : (JSON.parse(json) as Payload);
    };
  };
  const [byKey, byUid] = [reader('key'), reader('uid')];
  const upsert = database.prepare('REPLACE INTO records VALUES (?, ?, ?, unixepoch() + ?)');
  const consume = database.prepare(
    "UPDATE records SET payload = json_set(payload, '$.consumed', unixepoch()) WHERE key = ?",
  );
  const destroy = database.prepare('DELETE FROM records WHERE key = ?');
  return (model) => ({
    upsert(id, payload, expiresIn) {
      const uid = model === 'Session' ? payload.uid : null;
      upsert.run(`${model}:${id}`, uid, JSON.stringify(payload), expiresIn);
    },
    find: (id) => byKey(`${model}:${id}`),
    findByUid: byUid,
    consume: (id) => void consume.run(`${model}:${id}`),
    destroy: (id) => void destroy.run(`${model}:${id}`),
  });
}
