import { uniqueNamesOf, type DirectoryObject } from '#domain';
import { rowKey, type Row } from '#projections';
import type { Checkpoint, ProjectionStore } from '#storage';
import type { CachedLog, RowCache } from './row-cache.js';

/** One log's rows, no older than the checkpoint that this request read. */
export class LogView {
  /** A tenant's id, or `system`. */
  readonly id: string;
  /** Differs after every commit, so whatever is cached under it needs no invalidating. */
  readonly state: string;
  private readonly cached: CachedLog;

  constructor(
    readonly checkpoint: Checkpoint,
    private readonly store: Pick<ProjectionStore, 'rows'>,
    cache: RowCache,
  ) {
    this.id = checkpoint.log;
    this.state = `${checkpoint.log}/${checkpoint.generation}/${checkpoint.version}`;
    this.cached = cache.of(this.id, this.state);
  }

  async rows(keys: readonly string[]): Promise<Row[]> {
    const found: Row[] = [];
    let missing: Map<string, Row[]> | undefined;
    for (const key of keys) {
      const known = this.cached.recall<readonly Row[]>('rows', key);
      if (known) for (const row of await known) found.push(row);
      else (missing ??= new Map()).set(key, []);
    }
    if (!missing) return found;
    const read = await this.read([...missing.keys()]);
    for (const row of read) missing.get(row.key)?.push(row);
    for (const [key, rows] of missing) this.cached.keep('rows', key, rows);
    return found.concat(read);
  }

  /** Those that exist, deleted items included. */
  async objects(ids: readonly string[]): Promise<DirectoryObject[]> {
    const found: DirectoryObject[] = [];
    const missing: string[] = [];
    for (const id of ids) {
      const known = this.cached.recall<DirectoryObject | undefined>('objects', id);
      const object = await known;
      if (object) found.push(object);
      else if (!known) missing.push(id);
    }
    return missing.length > 0 ? found.concat(await this.readObjects(missing)) : found;
  }

  object(id: string): Promise<DirectoryObject | undefined> {
    return this.cached.recall('objects', id) ?? this.readObjects([id]).then(([object]) => object);
  }

  /** The live object with this unique name. While two have it, neither does. */
  named(name: string): Promise<DirectoryObject | undefined> {
    return this.cached.recall('names', name) ?? this.readNamed(name);
  }

  /**
   * Works out a value once for each state of the log. `derive` must depend on nothing but `name`
   * and this view's `rows` and `objects`. The value is shared, so nobody may change it.
   */
  derived<Value>(name: string, derive: () => Promise<Value>): Promise<Value> {
    return (
      this.cached.recall('derived', name) ??
      derive().then((value) => this.cached.keep('derived', name, value))
    );
  }

  private async readNamed(name: string): Promise<DirectoryObject | undefined> {
    const [row, rival] = await this.read([name]);
    const [object] = row && !rival ? await this.objects([row.owner]) : [];
    // It may have been renamed between the two reads.
    return this.cached.keep(
      'names',
      name,
      uniqueNamesOf(object).includes(name) ? object : undefined,
    );
  }

  private async readObjects(ids: readonly string[]): Promise<DirectoryObject[]> {
    const rows = await this.read([...new Set(ids)].map(rowKey.object));
    const byKey = new Map(rows.map(({ key, value }) => [key, value as DirectoryObject]));
    for (const id of ids) this.cached.keep('objects', id, byKey.get(rowKey.object(id)));
    return [...byKey.values()];
  }

  private read(keys: readonly string[]): Promise<Row[]> {
    return this.store.rows(this.id, this.checkpoint.generation, keys);
  }
}
