import { isGuid } from '#domain';
import { AS_OF_HEADER } from '#schema';
import { Failure, printable } from '#terminal';
import { query, route, type Api } from '../connection/api.js';
import { findAny, matchesOf, pathOf } from './find.js';
import { RESTORABLE_KINDS, USER, type Entry, type Kind } from './kinds.js';

/** Reads as of a point, if one is given. */
export function asOf(graph: Api, point: string | undefined): Api {
  if (point === undefined) return graph;
  // A header cannot carry every character, and the server says what is wrong with the rest.
  return graph.with({ [AS_OF_HEADER]: point.replace(/[^ -~]/g, '?') || '?' });
}

/** The id of what has this name today, or had it when it was deleted. An id may be of what is gone. */
export async function idInHistory(
  graph: Api,
  kinds: readonly Kind[],
  name: string,
): Promise<string> {
  const places = [
    [kinds, {}],
    [kinds.filter((kind) => RESTORABLE_KINDS.includes(kind)), { deleted: true }],
  ] as const;
  for (const [among, scope] of places) {
    const [match, another] = await matchesOf(graph, among, name, scope);
    if (match) return (another ? await findAny(graph, among, name, scope) : match).entry.id;
  }
  return isGuid(name) ? name : (await findAny(graph, kinds, name)).entry.id;
}

/** The object as it was at the point, or else as it is. A user may be named as they were then. */
export async function findAsOf<Found = Entry>(
  graph: Api,
  kind: Kind,
  name: string,
  point: string | undefined,
): Promise<Found> {
  if (point === undefined) return (await findAny(graph, [kind], name)).entry as Found;
  const past = asOf(graph, point);
  const select = query({ $select: kind.select });
  const isUserName = kind === USER && name.includes('@');
  const found =
    (isUserName ? await past.find<Found>(route`/users/${name}` + select) : undefined) ??
    (await past.find<Found>(pathOf(kind, { id: await idInHistory(graph, [kind], name) }) + select));
  if (found) return found;
  throw new Failure(
    printable(`At ${point}, the ${kind.noun} "${name}" did not exist yet, or was deleted.`),
  );
}
