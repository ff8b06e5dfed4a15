import { assignmentOf, hasEffect, type AppRoleAssignment } from '#domain';
import { StateReader } from '../state/state-reader.js';
import { eventsBackFrom, type LogSource } from './log-events.js';
import { eventsOnLinks, type LinkEnds } from './past-links.js';

/** Selects the assignments on any of these resources, or those held by any of these assignees. */
export interface AssignmentEnds {
  readonly end: 'resourceId' | 'principalId';
  readonly ids: readonly string[];
}

/**
 * The app role assignments that were stored at a position, in no order. One counts only if both of
 * its ends were live then, which is for the caller to check.
 */
export async function assignmentsAt(
  source: LogSource,
  position: number,
  { end, ids }: AssignmentEnds,
): Promise<AppRoleAssignment[]> {
  const relation = end === 'resourceId' ? 'assignment' : 'grant';
  const wanted = new Set(ids);
  const state = new StateReader(source.store, source.log);
  const found = new Map<string, AppRoleAssignment>();
  for (const from of wanted) {
    for await (const page of state.linkPages({ relation, from })) {
      const held = page.map(({ to }) => to);
      for (const each of await state.findAll(held, 'appRoleAssignment')) found.set(each.id, each);
    }
  }

  const settled = new Set<string>();
  const removedByResource = new Map<string, Set<string>>();
  const ends: LinkEnds = { relation, end: 'from', ids };
  for await (const event of eventsOnLinks(source, ends, position)) {
    if (!hasEffect(event, 'assign', 'unassign')) continue;
    const { id, resourceId, [end]: near } = assignmentOf(event);
    if (!wanted.has(near) || settled.has(id)) continue;
    settled.add(id);
    found.delete(id);
    if (hasEffect(event, 'assign')) continue;
    removedByResource.set(resourceId, (removedByResource.get(resourceId) ?? new Set()).add(id));
  }

  // Only the event that made an assignment knows when that was.
  for (const [resourceId, removed] of removedByResource) {
    for await (const event of eventsBackFrom(source, resourceId, position)) {
      if (event.type !== 'AppRoleAssigned' || !removed.delete(event.data.id)) continue;
      found.set(event.data.id, assignmentOf(event));
      if (removed.size === 0) break;
    }
  }
  return [...found.values()];
}
