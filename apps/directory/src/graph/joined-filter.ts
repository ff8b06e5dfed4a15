// A filter on a property that another store holds is applied to what the directory's query finds.
import type { DirectoryObject } from '#domain';
import type { Filter } from '#odata';
import { cursorAfter, type Cursor, type Page, type Query, type Selection } from '#storage';
import type { Call } from './call.js';
import { passes } from './filter-match.js';
import { conjunctsOf, propertiesTestedBy } from './filters.js';
import { ListObjects } from './queries.js';
import { unsupportedQuery } from './query-options.js';
import type { JoinedProperty } from './resource.js';

const PORTION = 250;
/** A page ends after this many reads, even if it is empty, and its link goes on from there. */
const MOST_READS = 40;

/** Returns those of the objects that pass. */
export type Sieve = (objects: readonly DirectoryObject[]) => Promise<DirectoryObject[]>;

/** Divides a filter into what the directory's store can test, and the rest. */
export function splitFilter(
  call: Call,
  filter: Filter | undefined,
  joined: JoinedProperty | undefined,
): { stored: Filter | undefined; sieve?: Sieve } {
  const isJoined = (name: string): boolean => Object.hasOwn(joined?.filterable ?? {}, name);
  const tests = conjunctsOf(filter);
  const own = tests.filter((test) => propertiesTestedBy(test).some(isJoined));
  if (!joined || own.length === 0) return { stored: filter };
  call.demand(joined.permissions);
  if (call.past) throw unsupportedQuery(`'${joined.name}' is not known for an earlier moment.`);
  if (!own.flatMap(propertiesTestedBy).every(isJoined)) {
    throw unsupportedQuery(`'${joined.name}' can be combined with other properties only by 'and'.`);
  }
  const sieve: Sieve = async (objects) => {
    const values = await joined.read(
      call,
      objects.map(({ id }) => id),
    );
    return objects.filter(({ id }) =>
      own.every((test) => passes(test, { [joined.name]: values.get(id) })),
    );
  };
  const others = tests.filter((test) => !own.includes(test));
  return { stored: others.length > 1 ? { kind: 'and', operands: others } : others[0], sieve };
}

async function portionOf(call: Call, query: Omit<Query, 'limit'>): Promise<Page> {
  await call.budget.pause();
  return call.services.queries.execute(
    new ListObjects(call.tenantId, { ...query, limit: PORTION }),
  );
}

export async function sievedPage(call: Call, query: Query, sieve: Sieve): Promise<Page> {
  const objects: DirectoryObject[] = [];
  let { after } = query;
  for (let reads = 0; reads < MOST_READS; reads++) {
    const portion = await portionOf(call, { ...query, after });
    objects.push(...(await sieve(portion.objects)));
    const last = objects.length > query.limit && objects[query.limit - 1];
    if (last) return { objects: objects.slice(0, query.limit), next: cursorAfter(query, last) };
    after = portion.next;
    // The store ends a portion early if its objects are large, and then the page ends too.
    if (!after || (portion.objects.length < PORTION && objects.length > 0)) break;
  }
  return { objects, next: after };
}

/** Holds one portion at a time, however large the tenant is. */
export async function sievedCount(call: Call, selection: Selection, sieve: Sieve): Promise<number> {
  let count = 0;
  let after: Cursor | undefined;
  do {
    const portion = await portionOf(call, { ...selection, after });
    count += (await sieve(portion.objects)).length;
    after = portion.next;
  } while (after);
  return count;
}
