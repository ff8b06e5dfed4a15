import {
  APPLICATION,
  find,
  GROUP,
  literal,
  LOCATIONS_PATH,
  matchesOf,
  nameOf,
  POLICIES_PATH,
  query,
  RequestError,
  ruleNamed,
  SERVICE_PRINCIPAL,
  USER,
  type Api,
  type Entry,
} from '#client';
import {
  idsToName,
  knownEntry,
  type EntryNames,
  type ListKind,
  type PolicyOutline,
  type ShownPolicy,
} from '#domain';
import type { Collection, NamedLocationResponse } from '#schema';
import { Failure, printable } from '#terminal';

/** Graph's limits for `getByIds`, and for the values of one `in`. */
const [MOST_IDS, MOST_VALUES] = [1000, 15];

function missing(noun: string, name: string): never {
  throw new Failure(`There is no ${noun} "${printable(name)}". See \`tenantry ${noun} list\`.`);
}

export async function policyNamed(graph: Api, name: string): Promise<ShownPolicy> {
  return ruleNamed(await graph.list<ShownPolicy>(POLICIES_PATH), name) ?? missing('policy', name);
}

export async function locationNamed(graph: Api, name: string): Promise<NamedLocationResponse> {
  const all = await graph.list<NamedLocationResponse>(LOCATIONS_PATH);
  return ruleNamed(all, name) ?? missing('location', name);
}

/** What a policy's list holds for the thing that someone has named. */
export async function entryNamed(graph: Api, kind: ListKind, name: string): Promise<string> {
  const known = knownEntry(kind, name);
  if (known) return known;
  if (kind === 'role') return missing('role', name);
  if (kind === 'location') return (await locationNamed(graph, name)).id;
  if (kind !== 'application') return (await find(graph, kind === 'user' ? USER : GROUP, name)).id;
  const hasPrincipal = (await matchesOf(graph, [SERVICE_PRINCIPAL], name)).length > 0;
  return String((await find(graph, hasPrincipal ? SERVICE_PRINCIPAL : APPLICATION, name)).appId);
}

function chunks(ids: readonly string[], size: number): string[][] {
  const count = Math.ceil(ids.length / size);
  return Array.from({ length: count }, (_, at) => ids.slice(at * size, (at + 1) * size));
}

/** A client that may read policies but not the directory is shown ids. */
function orNone(error: unknown): Entry[] {
  if (error instanceof RequestError && error.status === 403) return [];
  throw error;
}

export async function namesIn(graph: Api, outlines: readonly PolicyOutline[]): Promise<EntryNames> {
  const names = new Map<string, string>();
  for (const ids of chunks(idsToName(outlines, 'user', 'group'), MOST_IDS)) {
    const asked = graph.post<Collection<Entry>>('/directoryObjects/getByIds', { ids });
    const found = await asked.then(({ value }) => value, orNone);
    for (const entry of found) names.set(entry.id, nameOf(entry));
  }
  for (const appIds of chunks(idsToName(outlines, 'application'), MOST_VALUES)) {
    const $filter = `appId in (${appIds.map(literal).join()})`;
    for (const { collection } of [APPLICATION, SERVICE_PRINCIPAL]) {
      const found = await graph.list<Entry>(`/${collection}${query({ $filter })}`).catch(orNone);
      for (const entry of found) names.set(String(entry.appId), nameOf(entry));
    }
  }
  if (idsToName(outlines, 'location').length === 0) return names;
  for (const entry of await graph.list<Entry>(LOCATIONS_PATH)) names.set(entry.id, nameOf(entry));
  return names;
}
