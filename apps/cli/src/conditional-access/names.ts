import {
  APPLICATION,
  find,
  GROUP,
  literal,
  LOCATIONS_PATH,
  matchesOf,
  nameOf,
  oneNamed,
  POLICIES_PATH,
  query,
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
import type { NamedLocationResponse } from '#schema';
import { Failure, printable } from '#terminal';
import { chunks, namesOfIds, noneIfForbidden } from '../objects/names-of-ids.js';

/** Graph's limit for the values of one `in`. */
const MOST_VALUES = 15;

function missing(noun: string, name: string): never {
  throw new Failure(`There is no ${noun} "${printable(name)}". See \`tenantry ${noun} list\`.`);
}

export async function policyNamed(graph: Api, name: string): Promise<ShownPolicy> {
  return oneNamed(await graph.list<ShownPolicy>(POLICIES_PATH), name) ?? missing('policy', name);
}

export async function locationNamed(graph: Api, name: string): Promise<NamedLocationResponse> {
  const all = await graph.list<NamedLocationResponse>(LOCATIONS_PATH);
  return oneNamed(all, name) ?? missing('location', name);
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

export async function namesIn(graph: Api, outlines: readonly PolicyOutline[]): Promise<EntryNames> {
  const names = await namesOfIds(graph, idsToName(outlines, 'user', 'group'));
  for (const appIds of chunks(idsToName(outlines, 'application'), MOST_VALUES)) {
    const $filter = `appId in (${appIds.map(literal).join()})`;
    for (const { collection } of [APPLICATION, SERVICE_PRINCIPAL]) {
      const found = await graph
        .list<Entry>(`/${collection}${query({ $filter })}`)
        .catch(noneIfForbidden);
      for (const entry of found) names.set(String(entry.appId), nameOf(entry));
    }
  }
  if (idsToName(outlines, 'location').length === 0) return names;
  for (const entry of await graph.list<Entry>(LOCATIONS_PATH)) names.set(entry.id, nameOf(entry));
  return names;
}
