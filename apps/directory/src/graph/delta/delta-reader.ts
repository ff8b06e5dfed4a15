import { EVENTS, hasEffect, type DirectoryObject } from '#domain';
import { cursorAfter, type Cursor, type Query } from '#storage';
import type { Call } from '../call.js';
import { PageFiller } from '../page-filler.js';
import { present } from '../presentation.js';
import { changedObjects, nextEvents, type ChangedObject } from './changed-objects.js';
import type { DeltaPage, DeltaState } from './delta-state.js';
import { followedLinks, type FollowedLink } from './followed-links.js';

const LINKS_AT_ONCE = 1000;

type Unfinished = NonNullable<DeltaState['members']>;

/**
 * Reads one page of a delta query. The log says which objects changed, and each is sent as it is
 * now. A change made during the first round is sent again afterwards, so the client's copy always
 * ends up exact.
 */
export class DeltaReader {
  private readonly links: readonly FollowedLink[];

  constructor(
    private readonly call: Call,
    private readonly state: DeltaState,
  ) {
    this.links = followedLinks(call.resources.of(state.type), state.select);
  }

  read(head: number): Promise<DeltaPage> {
    const { members, listing } = this.state;
    if (members) return this.moreLinks(members);
    if (!listing) return this.changes(head);
    return this.links.length > 0
      ? this.listWithLinks(listing.after, head)
      : this.list(listing.after, head);
  }

  private show(object: DirectoryObject): Promise<object> {
    const select = this.state.select && ['id', ...this.state.select];
    return present(this.call, object, { select, authorised: true });
  }

  private linkEntry(
    { id, objectType }: Pick<DirectoryObject, 'id' | 'objectType'>,
    removed = false,
  ): object {
    const { graphType } = this.call.resources.of(objectType);
    const entry = { '@odata.type': `#microsoft.graph.${graphType}`, id };
    return removed ? { ...entry, '@removed': { reason: 'deleted' } } : entry;
  }

  /** Shows an object with its links, up to the first kind of which there are too many. */
  private async withItsLinks(
    object: DirectoryObject,
    { done: from = 0, after }: Partial<Unfinished> = {},
  ): Promise<{ entry: object; count: number; members?: Unfinished }> {
    const entry: Record<string, unknown> = { ...(await this.show(object)) };
    let count = 0;
    for (const [done, { name, relation, types }] of [...this.links.entries()].slice(from)) {
      const { objects, next } = await this.call.services.store.query(this.call.tenantId, {
        types,
        related: { relation, select: 'to', id: object.id },
        after: done === from ? after : undefined,
        limit: LINKS_AT_ONCE,
        meter: this.call.budget,
      });
      if (objects.length > 0) entry[`${name}@delta`] = objects.map((each) => this.linkEntry(each));
      count += objects.length;
      if (next) return { entry, count, members: { groupId: object.id, done, after: next } };
    }
    return { entry, count };
  }

  private async moreLinks(unfinished: Unfinished): Promise<DeltaPage> {
    const object = await this.call.state.find(unfinished.groupId, this.state.type);
    const page = object && (await this.withItsLinks(object, unfinished));
    return {
      value: page ? [page.entry] : [],
      next: { ...this.state, members: page?.members },
      complete: false,
    };
  }

  private listing(after: Cursor | undefined, limit: number): Query {
    const { type, ids: values } = this.state;
    const filter = values && ({ kind: 'in', property: 'id', values } as const);
    // No event of a grant tells when one of its ends is deleted or restored, so it stays until a purge.
    const withSuspendedGrants = true;
    return { types: [type], filter, after, limit, withSuspendedGrants, meter: this.call.budget };
  }

  private async list(from: Cursor | undefined, head: number): Promise<DeltaPage> {
    const { pageSize, position } = this.state;
    const query = this.listing(from, pageSize);
    const { objects, next } = await this.call.services.store.query(this.call.tenantId, query);
    const page = new PageFiller(this.call.budget);
    const isWhole = await page.fill(objects, (object) => this.show(object));
    const last = objects[page.entries.length - 1];
    const after = isWhole || !last ? next : cursorAfter(query, last);
    const state = { ...this.state, listing: after && { after } };
    return { value: page.entries, next: state, complete: !after && position >= head };
  }

  /** Objects come one at a time, so that the page can end at one with too many links. */
  private async listWithLinks(from: Cursor | undefined, head: number): Promise<DeltaPage> {
    const { pageSize, position } = this.state;
    const page = new PageFiller(this.call.budget);
    let after = from;
    let members: DeltaState['members'];
    let sentLinks = 0;
    do {
      const query = this.listing(after, 1);
      const { objects, next } = await this.call.services.store.query(this.call.tenantId, query);
      for (const object of objects) {
        const shown = await this.withItsLinks(object);
        page.add(shown.entry);
        members = shown.members;
        sentLinks += shown.count;
      }
      after = next;
    } while (
      after &&
      !members &&
      !page.isFull &&
      page.entries.length < pageSize &&
      sentLinks < LINKS_AT_ONCE
    );
    const next = { ...this.state, listing: after && { after }, members };
    return { value: page.entries, next, complete: !after && !members && position >= head };
  }

  private async changes(head: number): Promise<DeltaPage> {
    const { events, through } = await nextEvents(this.call, this.state, head);
    const { type, ids } = this.state;
    // A restored object is new to the client, so its links follow in full before the log goes on.
    const restored = events.find(
      (event) =>
        this.links.length > 0 &&
        EVENTS[event.type].kind === 'restore' &&
        event.objecttype === type &&
        (ids?.includes(event.subject) ?? true),
    );
    const end = restored?.position ?? through;
    const included = events.filter(({ position }) => position <= end);
    const changed = await changedObjects(this.call, this.state, included);
    const page = new PageFiller(this.call.budget);
    await page.fill(changed, (object) => this.change(object));

    // The next page begins at the first object that did not fit, and may repeat some that did.
    const leftOut = changed[page.entries.length];
    const position = leftOut ? leftOut.events[0].position - 1 : end;
    const members = restored && !leftOut ? { groupId: restored.subject } : undefined;
    const next = { ...this.state, position, members };
    return { value: page.entries, next, complete: !members && position >= head };
  }

  private async change({ id, events }: ChangedObject): Promise<object> {
    const object = await this.call.state.object(id);
    if (!object || object.deletedDateTime) {
      return { id, '@removed': { reason: object ? 'changed' : 'deleted' } };
    }
    const entry: Record<string, unknown> = { ...(await this.show(object)) };
    for (const { name, relation } of this.links) {
      const ends = new Map<string, object>();
      for (const event of events) {
        if (!hasEffect(event, 'link', 'unlink')) continue;
        const effect = EVENTS[event.type];
        if (effect.relation !== relation) continue;
        ends.set(event.data.id, this.linkEntry(event.data, effect.kind === 'unlink'));
      }
      if (ends.size > 0) entry[`${name}@delta`] = [...ends.values()];
    }
    return entry;
  }
}
