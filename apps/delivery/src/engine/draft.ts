import type {
  Attempt,
  DeliveryStore,
  FeedChanges,
  FeedLink,
  FeedState,
  PendingEntry,
} from '#storage';

function split<Value>(changed: Map<string, Value | undefined>): [kept: Value[], removed: string[]] {
  const removed = [...changed.keys()].filter((key) => changed.get(key) === undefined);
  return [[...changed.values()].filter((value) => value !== undefined), removed];
}

/** A feed's next commit, as it is put together. Its entries read as they will be afterwards. */
export class Draft {
  /** A link that is to be removed is here as `undefined`. */
  readonly links = new Map<string, FeedLink | undefined>();
  readonly attempts: Attempt[] = [];
  readonly purged: string[] = [];
  readonly removedRequests: string[] = [];
  private readonly read = new Map<string, PendingEntry | undefined>();
  private readonly changed = new Map<string, PendingEntry | undefined>();

  constructor(
    private readonly store: DeliveryStore,
    public state: FeedState,
  ) {}

  /** An entry must be loaded before it is read or set. */
  async load(keys: readonly string[]): Promise<void> {
    const unread = keys.filter((key) => !this.read.has(key));
    if (unread.length === 0) return;
    for (const key of unread) this.read.set(key, undefined);
    for (const entry of await this.store.entries(this.state, unread))
      this.read.set(entry.key, entry);
  }

  entry(key: string): PendingEntry | undefined {
    return this.read.get(key);
  }

  setEntry(key: string, entry: PendingEntry | undefined): void {
    const growth = Number(entry !== undefined) - Number(this.entry(key) !== undefined);
    this.update({ pending: this.state.pending + growth });
    this.read.set(key, entry);
    this.changed.set(key, entry);
  }

  update(changes: Partial<FeedState>): void {
    this.state = { ...this.state, ...changes };
  }

  changes(): FeedChanges {
    const { attempts, purged, removedRequests } = this;
    const [entries, removedEntries] = split(this.changed);
    const [links, removedLinks] = split(this.links);
    return { entries, removedEntries, links, removedLinks, attempts, purged, removedRequests };
  }
}
