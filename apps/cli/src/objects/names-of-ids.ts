import { nameOf, RequestError, type Api, type Entry } from '#client';
import type { Collection } from '#schema';

/** Graph's limit for `getByIds`. */
const MOST_IDS = 1000;
const PATH = '/directoryObjects/getByIds?$select=id,displayName,userPrincipalName';

export function chunks(ids: readonly string[], size: number): string[][] {
  const count = Math.ceil(ids.length / size);
  return Array.from({ length: count }, (_, at) => ids.slice(at * size, (at + 1) * size));
}

/** A client that may not read the objects gets no names, and so is shown their ids. */
export function noneIfForbidden(error: unknown): Entry[] {
  if (error instanceof RequestError && error.status === 403) return [];
  throw error;
}

export async function namesOfIds(graph: Api, all: readonly string[]): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  for (const ids of chunks(all, MOST_IDS)) {
    const asked = graph.post<Collection<Entry>>(PATH, { ids });
    const found = await asked.then(({ value }) => value, noneIfForbidden);
    for (const entry of found) names.set(entry.id, nameOf(entry));
  }
  return names;
}
