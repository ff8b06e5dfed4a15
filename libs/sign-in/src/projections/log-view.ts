import { LRUCache } from 'lru-cache';
import { uniqueNamesOf, type DirectoryObject } from '#domain';
import { rowKey, type Row } from '#projections';
import type { Checkpoint, ProjectionStore } from '#storage';

/** Holds the rows under a key, and what has been derived from rows. */
export type RowCache = LRUCache<string, object>;

const CACHE_BYTES = 16 * 2 ** 20;
const ENTRY_BYTES = 200;
/** No row's key begins with this, since each begins with the name of its kind. */
const DERIVED = '=';

export function createRowCache(): RowCache {
  return new LRUCache({
    maxSize: CACHE_BYTES,
    sizeCalculation: (value, key) => ENTRY_BYTES + key.length + JSON.stringify(value).length,
  });
}

/** One log's rows, no older than the checkpoint that this request read. */
export class LogView {
  /** A tenant's id, or `system`. */
  readonly id: string;
  /** Differs after every commit, so whatever is cached under it needs no invalidating. */
  readonly state: string;
  /** Requests that arrive together share a view, and mostly want the same rows. */
  private readonly seen = new Map<string, object>();

  constructor(
    readonly checkpoint: Checkpoint,
    private readonly store: ProjectionStore,
    private readonly cache: RowCache,
  ) {
    this.id = checkpoint.log;
    this.state = `${checkpoint.log}/${checkpoint.generation}/${checkpoint.version}/`;
  }

  async rows(keys: readonly string[]): Promise<Row[]> {
    const found: Row[] = [];
    let missing: Map<string, Row[]> | undefined;
    for (const key of keys) {
      const cached = this.recall<readonly Row[]>(key);
      if (cached) for (const row of cached) found.push(row);
      else (missing ??= new Map()).set(key, []);
    }
    if (!missing) return found;
    const read = await this.store.rows(this.id, this.checkpoint.generation, [...missing.keys()]);
    for (const row of read) missing.get(row.key)?.push(row);
    for (const [key, rows] of missing) this.cache.set(this.state + key, rows);
    return found.concat(read);
  }

  /** Those that exist, deleted items included. */
  async objects(ids: readonly string[]): Promise<DirectoryObject[]> {
    const rows = await this.rows(ids.map(rowKey.object));
    return rows.map((row) => row.value as DirectoryObject);
  }

  async object(id: string): Promise<DirectoryObject | undefined> {
    return (await this.objects([id]))[0];
  }

  /** The live object with this unique name. While two have it, neither does. */
  async named(name: string): Promise<DirectoryObject | undefined> {
    const [row, rival] = await this.rows([name]);
    if (!row || rival) return undefined;
    const object = await this.object(row.owner);
    // It may have been renamed between the two reads.
    return uniqueNamesOf(object).includes(name) ? object : undefined;
  }

  /**
   * Works out a value once for each state of the log. `derive` must depend on nothing but `name`
   * and this view's `rows` and `objects`. The value is shared, so nobody may change it.
   */
  async derived<Value extends object>(name: string, derive: () => Promise<Value>): Promise<Value> {
    const key = DERIVED + name;
    const known = this.recall<Value>(key);
    if (known) return known;
    const value = await derive();
    this.cache.set(this.state + key, value);
    return value;
  }

  private recall<Value extends object>(key: string): Value | undefined {
    let value = this.seen.get(key);
    if (!value) {
      value = this.cache.get(this.state + key);
      if (value) this.seen.set(key, value);
    }
    return value as Value | undefined;
  }
}
