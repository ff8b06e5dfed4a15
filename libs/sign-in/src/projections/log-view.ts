import { LRUCache } from 'lru-cache';
import { uniqueNamesOf, type DirectoryObject } from '#domain';
import { rowKey, type Row } from '#projections';
import type { Checkpoint, ProjectionStore } from '#storage';

export type RowCache = LRUCache<string, readonly Row[]>;

const CACHE_BYTES = 16 * 2 ** 20;
const ENTRY_BYTES = 200;

export function createRowCache(): RowCache {
  return new LRUCache({
    maxSize: CACHE_BYTES,
    sizeCalculation: (rows, key) => ENTRY_BYTES + key.length + JSON.stringify(rows).length,
  });
}

/** One log's rows, no older than the checkpoint that this request read. */
export class LogView {
  /** A tenant's id, or `system`. */
  readonly id: string;
  /** Differs after every commit, so whatever is cached under it needs no invalidating. */
  readonly state: string;
  /** Requests that arrive together share a view, and mostly want the same rows. */
  private readonly seen = new Map<string, readonly Row[]>();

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
      const cached = this.seen.get(key) ?? this.recall(key);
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

  private recall(key: string): readonly Row[] | undefined {
    const rows = this.cache.get(this.state + key);
    if (rows) this.seen.set(key, rows);
    return rows;
  }
}
