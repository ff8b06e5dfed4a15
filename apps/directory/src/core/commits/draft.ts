import { randomUUID } from 'node:crypto';
import {
  evolve,
  nameTaken,
  place,
  type Change,
  type DirectoryEvent,
  type DirectoryObject,
  type Link,
  type NewEvent,
  type Placement,
} from '#domain';
import type { DirectoryStore, LinkSelector, LogAppend, ObjectPortion } from '#storage';
import { StateReader, type LinkEnd } from '../state/state-reader.js';

export type Provenance = Pick<Placement, 'time' | 'actor' | 'correlationid'>;

/** A draft forgets the objects that it has only read, once they have this many characters. */
const MOST_READ_CHARACTERS = 32 * 2 ** 20;

/**
 * A draft is a log as it will be once a group of commands is committed. Its reads see the store,
 * with those commands' changes on top.
 */
export class Draft extends StateReader {
  private readonly events: DirectoryEvent[] = [];
  private readonly changes: Change[] = [];
  private readonly drafted = new Map<string, DirectoryObject | undefined>();
  private readonly read = new Map<string, DirectoryObject | undefined>();
  private readCharacters = 0;
  private readonly claims = new Map<string, string | undefined>();
  /** The names that nobody holds in the store. */
  private readonly freeNames = new Set<string>();
  /** Drafted links, keyed by relation and one end, then by the other end. False means removed. */
  private readonly linked = new Map<string, Map<string, boolean>>();
  private readonly unlinkedAll = new Map<string, true>();
  private readonly unweighed = new Set<string>();
  private weight = 0;
  private readonly undo: (() => void)[] = [];

  private constructor(
    store: DirectoryStore,
    log: string,
    readonly epoch: string,
    /** The position of the stored head, or 0 if the log does not exist yet. */
    readonly base: number,
  ) {
    super(store, log);
  }

  /** The head is read before any state, so a write in between shows as a conflict at the commit. */
  static async open(store: DirectoryStore, log: string): Promise<Draft> {
    const head = await store.head(log);
    return new Draft(store, log, head?.epoch ?? randomUUID(), head?.position ?? 0);
  }

  get position(): number {
    return this.base + this.events.length;
  }

  get uncommitted(): readonly DirectoryEvent[] {
    return this.events;
  }

  /** The ids that have been read and not changed, such as that of the new users' domain. */
  get consulted(): string[] {
    return [...this.read.keys()].filter((id) => !this.drafted.has(id));
  }

  override async objects(ids: readonly string[]): Promise<DirectoryObject[]> {
    const { objects, isFull } = await this.objectPortion(ids);
    const all = isFull ? await this.pickFrom(ids, (object) => object) : objects;
    if (all.length < 2) return all;
    const byId = new Map(all.map((object) => [object.id, object]));
    return [...new Set(ids)].flatMap((id) => byId.get(id) ?? []);
  }

  override async objectPortion(ids: readonly string[]): Promise<Omit<ObjectPortion, 'characters'>> {
    const wanted = [...new Set(ids)];
    const unknown = wanted.filter((id) => !this.drafted.has(id) && !this.read.has(id));
    const known = wanted.flatMap(
      (id) => (this.drafted.has(id) ? this.drafted : this.read).get(id) ?? [],
    );
    if (unknown.length === 0 || this.base === 0) return { objects: known, isFull: false };

    const { objects, characters, isFull } = await this.store.objectPortion(this.log, unknown);
    if (this.readCharacters >= MOST_READ_CHARACTERS) {
      this.read.clear();
      this.readCharacters = 0;
    }
    this.readCharacters += characters;
    if (!isFull) for (const id of unknown) this.read.set(id, undefined);
    for (const object of objects) this.read.set(object.id, object);
    return { objects: [...known, ...objects], isFull };
  }

  override async claimant(name: string): Promise<string | undefined> {
    if (!this.claims.has(name)) {
      this.noteClaim(name, this.base > 0 ? await super.claimant(name) : undefined);
    }
    return this.claims.get(name);
  }

  /** Reads the holders of many names at once, so that `claimant` need not ask the store for each. */
  async readClaims(names: readonly string[]): Promise<void> {
    const unknown = names.filter((name) => !this.claims.has(name));
    if (unknown.length === 0 || this.base === 0) return;
    const ids = await this.store.claimants(this.log, unknown);
    for (const [index, name] of unknown.entries()) this.noteClaim(name, ids[index]);
  }

  override async links(selector: LinkSelector & { readonly after?: never }): Promise<Link[]> {
    const { limit } = selector;
    // More are read than were asked for, since the draft may have removed some of them.
    const widened = {
      ...selector,
      limit: limit && limit + (this.draftedEnds(selector)?.size ?? 0),
    };
    const stored = this.base > 0 ? await super.links(widened) : [];
    return [...this.untouched(selector, stored), ...this.addedLinks(selector)].slice(0, limit);
  }

  override async *linkPages(end: LinkEnd): AsyncIterable<Link[]> {
    if (this.base > 0)
      for await (const page of super.linkPages(end)) yield this.untouched(end, page);
    yield this.addedLinks(end);
  }

  /** Gives the event the next position and applies it. Refuses one that claims a taken name. */
  async add(newEvent: NewEvent, provenance: Provenance): Promise<void> {
    const { log: tenant, epoch } = this;
    const position = this.position + 1;
    const event = place(newEvent, { id: randomUUID(), tenant, epoch, position, ...provenance });
    for (const change of evolve(await this.object(event.subject), event)) {
      if (change.kind === 'claim' && (await this.claimant(change.name))) {
        throw nameTaken(change.name, this.drafted.get(change.id));
      }
      this.apply(change);
    }
    this.events.push(event);
  }

  /** Returns about how many characters of objects have been drafted so far. */
  weigh(): number {
    for (const id of this.unweighed)
      this.weight += JSON.stringify(this.drafted.get(id) ?? '').length;
    this.unweighed.clear();
    return this.weight;
  }

  /** Returns a function that undoes everything that is drafted after this call. */
  savepoint(): () => void {
    const [events, changes, undo] = [this.events.length, this.changes.length, this.undo.length];
    return () => {
      this.events.length = events;
      this.changes.length = changes;
      for (const step of this.undo.splice(undo).reverse()) step();
    };
  }

  toAppend(): LogAppend | undefined {
    const { log, epoch, base: expected, events } = this;
    // One request may change a large object a thousand times, and only the outcome is stored.
    const changes = this.changes.filter(
      (change) => change.kind !== 'put' || this.drafted.get(change.object.id) === change.object,
    );
    const isNew = (id: string): boolean =>
      expected === 0 || (this.read.has(id) && !this.read.get(id));
    const absent = { ids: new Set([...this.drafted.keys()].filter(isNew)), names: this.freeNames };
    return events.length > 0 ? { log, epoch, expected, events, changes, absent } : undefined;
  }

  private noteClaim(name: string, storedHolder: string | undefined): void {
    this.claims.set(name, storedHolder);
    if (storedHolder === undefined) this.freeNames.add(name);
  }

  private apply(change: Change): void {
    this.changes.push(change);
    switch (change.kind) {
      case 'put':
        this.unweighed.add(change.object.id);
        return this.set(this.drafted, change.object.id, change.object);
      case 'delete':
        return this.set(this.drafted, change.id, undefined);
      case 'claim':
        return this.set(this.claims, change.name, change.id);
      case 'release':
        return this.set(this.claims, change.name, undefined);
      case 'link':
      case 'unlink': {
        const { relation, from, to } = change.link;
        this.set(this.ends(`${relation} from ${from}`), to, change.kind === 'link');
        return this.set(this.ends(`${relation} to ${to}`), from, change.kind === 'link');
      }
      case 'unlinkAll':
        return this.set(this.unlinkedAll, change.from, true);
      case 'blankEvents':
        return;
    }
  }

  private draftedEnds({ relation, from, to }: LinkSelector): Map<string, boolean> | undefined {
    return this.linked.get(from ? `${relation} from ${from}` : `${relation} to ${to}`);
  }

  /** Returns the stored links that the draft has neither removed nor added again. */
  private untouched(selector: LinkSelector, stored: readonly Link[]): Link[] {
    const drafted = this.draftedEnds(selector);
    return stored.filter(
      ({ from, to }) => !drafted?.has(selector.from ? to : from) && !this.unlinkedAll.has(from),
    );
  }

  private addedLinks(selector: LinkSelector): Link[] {
    const { relation, from, to } = selector;
    const drafted = this.draftedEnds(selector);
    return (from && to ? [to] : [...(drafted?.keys() ?? [])])
      .filter((end) => drafted?.get(end))
      .map((end) => ({ relation, from: from ?? end, to: to ?? end }))
      .filter((link) => !this.unlinkedAll.has(link.from));
  }

  private ends(key: string): Map<string, boolean> {
    const ends = this.linked.get(key) ?? new Map<string, boolean>();
    this.linked.set(key, ends);
    return ends;
  }

  private set<Value>(map: Map<string, Value>, key: string, value: Value): void {
    const before = map.get(key) as Value;
    this.undo.push(map.has(key) ? () => map.set(key, before) : () => map.delete(key));
    map.set(key, value);
  }
}
