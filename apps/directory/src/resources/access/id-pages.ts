import { live, type ObjectOf, type ObjectType } from '#domain';
import type { Cursor, Meter, Selection } from '#storage';
import type { LogSource } from '../../core/past/log-events.js';
import type { IdPages, Moment } from './moment.js';

export const A_PAGE = 100;

export async function* selectedIds(
  { store, log }: LogSource,
  selection: Selection & { readonly meter: Meter },
  start?: string,
): IdPages {
  let after: Cursor | undefined = start ? { value: null, id: start } : undefined;
  do {
    await selection.meter.pause();
    const { objects, next } = await store.query(log, { ...selection, after, limit: A_PAGE });
    selection.meter.follow(objects.length, 1);
    yield objects.map(({ id }) => id);
    after = next;
  } while (after);
}

export async function allIds(...sources: readonly IdPages[]): Promise<string[]> {
  const ids: string[] = [];
  for (const pages of sources) for await (const page of pages) for (const id of page) ids.push(id);
  return ids;
}

/** Cuts ids that are in memory already into pages. */
export async function* pagesOf(ids: Iterable<string>, after = ''): IdPages {
  const sorted = [...ids].filter((id) => id > after).sort();
  for (let start = 0; start < sorted.length; start += A_PAGE)
    yield sorted.slice(start, start + A_PAGE);
}

/** An id, and the indexes of the sources that have it. */
type Merged = readonly [id: string, sources: number[]];

/** Yields each id once and in order, with one page of each source in memory. */
async function* merged(sources: readonly IdPages[], meter: Meter): AsyncGenerator<Merged> {
  const open = new Set(
    sources.map((each, index) => ({
      index,
      pages: each[Symbol.asyncIterator](),
      ids: [] as string[],
    })),
  );
  while (open.size > 0) {
    await meter.pause();
    // No source has an unread id at or before this one.
    let bound: string | undefined;
    for (const source of open) {
      while (source.ids.length === 0 && open.has(source)) {
        const page = await source.pages.next();
        if (page.done) open.delete(source);
        else source.ids = page.value.toReversed();
      }
      const [last] = source.ids;
      if (last && (!bound || last < bound)) bound = last;
    }
    const found = new Map<string, number[]>();
    for (const { ids, index } of open) {
      for (let id = ids.at(-1); id && bound && id <= bound; ids.pop(), id = ids.at(-1)) {
        if (!found.get(id)?.push(index)) found.set(id, [index]);
      }
    }
    yield* [...found].sort(([a], [b]) => (a < b ? -1 : 1));
  }
}

/** Yields the live objects of a type in the order of their ids, each with the sources that have it. */
export async function* objectsAmong<Type extends ObjectType>(
  { state, meter }: Moment,
  type: Type,
  sources: readonly IdPages[],
): AsyncGenerator<readonly [ObjectOf<Type>, sources: readonly number[]]> {
  const batch = new Map<string, number[]>();
  async function* read(): AsyncGenerator<readonly [ObjectOf<Type>, number[]]> {
    const objects = await state.pickFrom([...batch.keys()], (object) => live(object, type));
    for (const object of objects.sort((a, b) => (a.id < b.id ? -1 : 1)))
      yield [object, batch.get(object.id) ?? []];
    batch.clear();
  }
  for await (const [id, indexes] of merged(sources, meter)) {
    if (batch.set(id, indexes).size === A_PAGE) yield* read();
  }
  yield* read();
}
