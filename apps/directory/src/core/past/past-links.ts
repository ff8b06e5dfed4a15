import {
  hasEffect,
  linkChangesOf,
  type DirectoryEvent,
  type Link,
  type ObjectType,
  type Relation,
} from '#domain';
import { StateReader } from '../state/state-reader.js';
import { eachEvent, type LogSource } from './log-events.js';

/** Selects the links of one relation that have any of these objects at the `end` named. */
export interface LinkEnds {
  readonly relation: Relation;
  readonly end: 'from' | 'to';
  readonly ids: readonly string[];
}

/** The types of the objects whose events add and remove the links of each relation. */
const SUBJECTS: Record<Relation, readonly ObjectType[]> = {
  member: ['group', 'directoryRole'],
  owner: ['group', 'application', 'servicePrincipal'],
  manager: ['user'],
  assignment: ['servicePrincipal'],
  grant: ['servicePrincipal'],
  consent: ['oauth2PermissionGrant'],
  consentOn: ['oauth2PermissionGrant'],
  // These links are only an index of today's dynamic groups, and have no past.
  rule: [],
};

/** A link of these relations is changed by the events of the object that it comes from. */
const OWN: readonly Relation[] = ['member', 'owner', 'manager', 'assignment'];

/** The events after a position that can have changed the links, in order for each link. */
export async function* eventsOnLinks(
  source: LogSource,
  { relation, end, ids }: LinkEnds,
  after: number,
): AsyncGenerator<DirectoryEvent> {
  if (end === 'from' && OWN.includes(relation)) {
    for (const objectId of ids) yield* eachEvent(source, { objectId, after });
  } else {
    for (const objectType of SUBJECTS[relation]) yield* eachEvent(source, { objectType, after });
  }
}

/**
 * The links as they were at a position: today's, with the changes since then taken back. They come
 * in no order, and an end may be an object that was deleted then, or a person since purged.
 */
export async function linksAt(
  source: LogSource,
  position: number,
  ends: LinkEnds,
): Promise<Link[]> {
  const { relation, end, ids } = ends;
  const wanted = new Set(ids);
  const links = new Map<string, Link>();
  const keyOf = ({ from, to }: Link): string => `${from} ${to}`;
  const changesOf = (event: DirectoryEvent): ReturnType<typeof linkChangesOf> =>
    linkChangesOf(event).filter(({ link }) => link.relation === relation && wanted.has(link[end]));

  // Today's links are read first, so that a write in between is among the events.
  const state = new StateReader(source.store, source.log);
  for (const id of wanted) {
    const selector = end === 'from' ? { relation, from: id } : { relation, to: id };
    for await (const page of state.linkPages(selector)) {
      for (const link of page) links.set(keyOf(link), link);
    }
  }

  const settled = new Set<string>();
  for await (const event of eventsOnLinks(source, ends, position)) {
    for (const { kind, link } of changesOf(event)) {
      const key = keyOf(link);
      if (settled.has(key)) continue;
      settled.add(key);
      if (kind === 'unlink') links.set(key, link);
      else links.delete(key);
    }
    if (!hasEffect(event, 'purge') || event.blanked || !OWN.includes(relation)) continue;
    // A purge takes its subject's links with no event for each, so those are replayed.
    const own = { objectId: event.subject, before: position + 1 };
    for await (const earlier of eachEvent(source, own)) {
      for (const { kind, link } of changesOf(earlier)) {
        if (kind === 'link') links.set(keyOf(link), link);
        else links.delete(keyOf(link));
      }
    }
  }
  return [...links.values()];
}
