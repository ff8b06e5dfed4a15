import { ASSIGNEE_TYPES, type DirectoryObject } from '#domain';
import {
  cursorAfter,
  type Meter,
  type Page,
  type Query,
  type Related,
  type Selection,
} from '#storage';
import type { PastReader } from '../core/past/past-reader.js';
import { PAGE_SIZE_LIMIT, sizeOf } from './request-budget.js';

async function farEnds(
  past: PastReader,
  { relation, select }: Pick<Related, 'relation' | 'select'>,
  ids: readonly string[],
): Promise<string[]> {
  const links = await past.links({ relation, end: select === 'to' ? 'from' : 'to', ids });
  return [...new Set(links.map((link) => link[select]))];
}

async function liveGroups(past: PastReader, ids: readonly string[]): Promise<string[]> {
  const groups: string[] = [];
  for (const id of ids) if (await past.find(id, 'group', 'directoryRole')) groups.push(id);
  return groups;
}

async function linkedIds(past: PastReader, related: Related, meter?: Meter): Promise<string[]> {
  const reached = new Set([related.id]);
  for (let near = [related.id], level = 1; near.length > 0; level++) {
    const ends = await farEnds(past, related, near);
    if (!related.transitive) return ends;
    meter?.follow(ends.length, level);
    const fresh = ends.filter((id) => !reached.has(id));
    for (const id of fresh) reached.add(id);
    near = await liveGroups(past, fresh);
  }
  return [...reached].slice(1);
}

/** An assignment or a consent counted for nothing while one of its ends was deleted. */
async function wasInForce(
  past: PastReader,
  object: DirectoryObject,
  isLive: Map<string, boolean>,
): Promise<boolean> {
  if (!('resourceId' in object)) return true;
  const client = 'clientId' in object ? object.clientId : undefined;
  for (const id of [object.resourceId, object.principalId, client]) {
    if (id === undefined) continue;
    if (!isLive.has(id)) isLive.set(id, (await past.find(id, ...ASSIGNEE_TYPES)) !== undefined);
    if (!isLive.get(id)) return false;
  }
  return true;
}

async function assignmentsOf(past: PastReader, related: Related): Promise<DirectoryObject[]> {
  const ids = [related.id];
  if (related.throughGroups) {
    const groups = await farEnds(past, { relation: 'member', select: 'from' }, ids);
    ids.push(...(await liveGroups(past, groups)));
  }
  return past.assignments({
    end: related.relation === 'grant' ? 'principalId' : 'resourceId',
    ids,
  });
}

/** The objects that a navigation led to, in the order of their ids, each read when it is wanted. */
async function* pastRelated(
  past: PastReader,
  { types, related, meter, filter }: Selection,
  after = '',
): AsyncGenerator<DirectoryObject> {
  const only = filter?.kind === 'eq' && filter.property === 'id' ? filter.value : undefined;
  if (!related || (filter && !only)) throw new Error('The past has no index to answer this from.');
  const isAssignments = types.includes('appRoleAssignment');
  const assignments = isAssignments ? await assignmentsOf(past, related) : [];
  const known = new Map(assignments.map((assignment) => [assignment.id, assignment]));
  const ids = isAssignments ? [...known.keys()] : await linkedIds(past, related, meter);
  const isLive = new Map<string, boolean>();
  for (const id of ids.filter((each) => each > after && each === (only ?? each)).sort()) {
    await meter?.pause();
    const object = known.get(id) ?? (await past.find(id, ...types));
    if (object && (await wasInForce(past, object, isLive))) yield object;
  }
}

export async function pastPage(past: PastReader, query: Query): Promise<Page> {
  const objects: DirectoryObject[] = [];
  let size = 0;
  for await (const object of pastRelated(past, query, query.after?.id)) {
    const last = objects.at(-1);
    if (last && (objects.length === query.limit || size >= PAGE_SIZE_LIMIT)) {
      return { objects, next: cursorAfter(query, last) };
    }
    objects.push(object);
    size += sizeOf(object);
  }
  return { objects };
}

export async function pastCount(past: PastReader, selection: Selection): Promise<number> {
  const objects = pastRelated(past, selection);
  let count = 0;
  while (!(await objects.next()).done) count++;
  return count;
}
