import { fold, isGuid } from '#domain';
import { Failure, printable, table } from '#terminal';
import { literal, query, RequestError, route, type Api } from '../connection/api.js';
import { nameOf, type Entry, type Kind } from './kinds.js';

const MOST_CANDIDATES = 10;

export interface Match<Found = Entry> {
  readonly kind: Kind;
  readonly entry: Found;
}

export interface Scope {
  /** Among the deleted items instead. */
  readonly deleted?: boolean;
}

export function collectionPath(kind: Kind, { deleted }: Scope = {}): string {
  return deleted
    ? `/directory/deletedItems/microsoft.graph.${kind.graphType}`
    : `/${kind.collection}`;
}

export function pathOf(kind: Kind, { id }: { readonly id: string }): string {
  return route`/${kind.collection}/${id}`;
}

/** The body of a request that adds the object to a list of members or owners. */
export function referenceTo(id: string): object {
  return { '@odata.id': route`/directoryObjects/${id}` };
}

/** Filters from the surest to the least sure. */
function filtersFor({ ids, uniqueName, labels }: Kind, name: string): (string | undefined)[] {
  const anyOf = (properties: readonly string[]): string =>
    properties.map((property) => `${property} eq ${literal(name)}`).join(' or ');
  return [isGuid(name) ? anyOf(ids) : uniqueName?.replace('?', () => literal(name)), anyOf(labels)];
}

/** Ids and unique names come first, so no display name can stand in for another object's. */
export async function matchesOf(
  graph: Api,
  kinds: readonly Kind[],
  name: string,
  scope: Scope = {},
): Promise<Match[]> {
  const refusals: RequestError[] = [];
  const search = async (kind: Kind, rank: number): Promise<Match[]> => {
    const $filter = filtersFor(kind, name)[rank];
    if (!$filter) return [];
    const options = query({ $filter, $select: kind.select, $top: MOST_CANDIDATES });
    try {
      const found = await graph.list<Entry>(collectionPath(kind, scope) + options, MOST_CANDIDATES);
      return found.map((entry) => ({ kind, entry }));
    } catch (error) {
      // A client need not be allowed to read every kind that the name could be.
      if (!(error instanceof RequestError) || error.status !== 403) throw error;
      refusals.push(error);
      return [];
    }
  };
  for (const rank of [0, 1]) {
    const matches = (await Promise.all(kinds.map((kind) => search(kind, rank)))).flat();
    if (matches.length > 0) return matches;
  }
  if (refusals[0]) throw refusals[0];
  return [];
}

export function nounsOf(kinds: readonly Kind[]): string {
  // Every start builds help texts with this, and Intl.ListFormat would take 40 ms to load.
  const nouns = kinds.map(({ noun }) => noun);
  return [nouns.slice(0, -1).join(', '), nouns.at(-1)].filter(Boolean).join(' or ');
}

/** The one object, of any of these kinds, that the text names. */
export async function findAny(
  graph: Api,
  kinds: readonly Kind[],
  name: string,
  scope: Scope = {},
): Promise<Match> {
  const matches = await matchesOf(graph, kinds, name, scope);
  const shown = printable(name);
  if (!matches[0]) {
    const lister = scope.deleted ? 'deleted' : kinds.length === 1 && kinds[0]?.command;
    const hint = lister ? ` See \`tenantry ${lister} list\`.` : '';
    const what = `${scope.deleted ? 'deleted ' : ''}${nounsOf(kinds)}`;
    throw new Failure(`There is no ${what} "${shown}".${hint}`);
  }
  if (matches.length === 1) return matches[0];
  const candidates = table(matches, {
    id: ({ entry }) => entry.id,
    type: ({ kind }) => kind.noun,
    name: ({ entry }) => nameOf(entry),
  });
  throw new Failure(`"${shown}" names more than one object. Give its id instead:\n${candidates}`);
}

export async function find<Found = Entry>(graph: Api, kind: Kind, name: string): Promise<Found> {
  return (await findAny(graph, [kind], name)).entry as Found;
}

/** All are found before any is returned, so that one wrong name changes nothing. */
export async function findEach(
  graph: Api,
  kinds: readonly Kind[],
  names: readonly string[],
): Promise<Entry[]> {
  const entries = new Map<string, Entry>();
  for (const name of names) {
    const { entry } = await findAny(graph, kinds, name);
    entries.set(entry.id, entry);
  }
  return [...entries.values()];
}

export function read<Found = Entry>(
  graph: Api,
  kind: Kind,
  object: { id: string },
): Promise<Found> {
  return graph.get<Found>(pathOf(kind, object) + query({ $select: kind.select }));
}

/** The first few that have exactly this value, whatever its letter case. */
export function withProperty(
  graph: Api,
  kind: Kind,
  property: string,
  value: string,
): Promise<Entry[]> {
  const options = query({ $filter: `${property} eq ${literal(value)}`, $select: kind.select });
  return graph.list<Entry>(collectionPath(kind) + options, MOST_CANDIDATES);
}

/** The item of a list that has this id or name, if any has. It throws if several have. */
export function oneNamed<Item extends { readonly id: string; readonly displayName: string }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  const byId = items.find(({ id }) => id === fold(name));
  const matches = byId ? [byId] : items.filter((item) => fold(item.displayName) === fold(name));
  if (matches.length <= 1) return matches[0];
  const ids = matches.map(({ id }) => id).join(', ');
  throw new Failure(`"${printable(name)}" names more than one object: ${ids}.`);
}
