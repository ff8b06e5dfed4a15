import { LRUCache } from 'lru-cache';

const CACHE_BYTES = 12 * 2 ** 20;
const ENTRY_BYTES = 200;

/** The rows under a key, an object by its id or by a unique name, and what is derived from rows. */
type Table = 'rows' | 'objects' | 'names' | 'derived';

function emptyTables(): Record<Table, Map<string, Promise<unknown>>> {
  return { rows: new Map(), objects: new Map(), names: new Map(), derived: new Map() };
}

/**
 * What has been read of one log in one state. It holds settled promises, because a request looks up
 * dozens of things, and making a promise for each would cost more than finding it.
 */
export class CachedLog {
  bytes = ENTRY_BYTES;
  private tables = emptyTables();

  constructor(
    readonly state: string,
    private readonly onGrowth: () => void,
  ) {}

  recall<Value>(table: Table, key: string): Promise<Value> | undefined {
    return this.tables[table].get(key) as Promise<Value> | undefined;
  }

  /** A log that would fill the cache by itself starts afresh. */
  keep<Value>(table: Table, key: string, value: Value): Value {
    const bytes = ENTRY_BYTES + key.length + (value ? JSON.stringify(value).length : 0);
    if (this.bytes + bytes > CACHE_BYTES) [this.tables, this.bytes] = [emptyTables(), ENTRY_BYTES];
    if (this.bytes + bytes > CACHE_BYTES) return value;
    // The key is copied, because a slice would keep the whole of a request's text in memory.
    this.tables[table].set(structuredClone(key), Promise.resolve(value));
    this.bytes += bytes;
    this.onGrowth();
    return value;
  }
}

/** Keeps the latest state of the logs that were used last, so nothing in it needs invalidating. */
export class RowCache {
  private readonly logs = new LRUCache<string, CachedLog>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ bytes }) => bytes,
  });

  of(log: string, state: string): CachedLog {
    const known = this.logs.get(log);
    if (known?.state === state) return known;
    const made: CachedLog = new CachedLog(state, () => {
      // The library measures an entry only when it is added.
      if (this.logs.peek(log) === made && this.logs.delete(log)) this.logs.set(log, made);
    });
    this.logs.set(log, made);
    return made;
  }
}
