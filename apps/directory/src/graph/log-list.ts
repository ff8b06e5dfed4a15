import { notFound } from '#domain';
import { parseOrderBy, type Properties } from '#odata';
import type { Schema } from '#schema';
import type { Call } from './call.js';
import { passes } from './filter-match.js';
import { readFilter } from './filters.js';
import { logQueryOf, type LogQuery } from './log-query.js';
import { PageFiller } from './page-filler.js';
import { nextLink, readCursor } from './page-links.js';
import { pageSize, unsupportedQuery } from './query-options.js';
import { collectionSchema } from './read-routes.js';
import type { GraphRoute } from './route.js';
import { selectable, selector } from './selector.js';

export interface LogEntry<Item> {
  /** It has at least all that can be filtered. */
  readonly item: Item;
  /** A read that goes on after this begins with the next entry. The caller never sees it. */
  readonly cursor: string;
  /** Adds what is costly to find. It is called only for an entry that is shown. */
  readonly complete?: () => Promise<Item>;
}

export interface LogPortion<Item> {
  readonly entries: readonly LogEntry<Item>[];
  /** Where the next read goes on, even if this one found nothing. The last read has none. */
  readonly next?: string;
}

export interface LogRead extends LogQuery {
  /** An entry's `cursor`, or a portion's `next`. */
  readonly after: string | undefined;
  readonly limit: number;
}

/** A list under `auditLogs`: too long to be held, ordered by time, and filtered as it is read. */
export interface LogList<Item> extends Pick<GraphRoute, 'path' | 'permissions' | 'forUsers'> {
  /** The name of an entry's key in its path. */
  readonly key: string;
  readonly what: string;
  readonly graphType: string;
  readonly item: Schema<Item>;
  /** The property that holds an entry's time, as `toISOString` gives it. */
  readonly time: string;
  /** What a filter may name besides the time. A name may be a path, such as `status/errorCode`. */
  readonly filterable: Properties;
  /** `read` obeys `ascending`. Without this, `$orderby` can ask only for the newest first. */
  readonly canAscend?: true;
  /** Reads the next entries of the caller's tenant, with a bounded amount of work. */
  readonly read: (call: Call, range: LogRead) => Promise<LogPortion<NoInfer<Item>>>;
  readonly find: (call: Call, id: string) => Promise<NoInfer<Item> | undefined>;
}

const PORTION = 250;
/** A page ends after this many reads, even if it is empty, and its link goes on from there. */
const MOST_READS = 40;

function isAscending<Item>(call: Call, { time, canAscend }: LogList<Item>): boolean {
  const text = call.options.get('$orderby');
  if (text === undefined || parseOrderBy(text, [time]).descending) return false;
  if (canAscend) return true;
  throw unsupportedQuery(`This list can be ordered only by '${time} desc'.`);
}

async function page<Item extends object>(call: Call, list: LogList<Item>): Promise<object> {
  const filter = readFilter(call, { ...list.filterable, [list.time]: 'dateTime' });
  const query = logQueryOf(filter, list.time, isAscending(call, list));
  const size = pageSize(call.options.get('$top'));
  const show = selector(call, list.graphType, list.item);
  const filler = new PageFiller(call.budget);
  const endingAt = (value: string | undefined): object => ({
    '@odata.nextLink': value && nextLink(call, [list.path], { value, id: '' }),
    value: filler.entries,
  });

  let after = readCursor(call, [list.path])?.value ?? undefined;
  for (let reads = 0; reads < MOST_READS; reads++) {
    await call.budget.pause();
    const limit = filter ? PORTION : Math.min(PORTION, size + 1);
    const { entries, next } = await list.read(call, { ...query, after, limit });
    for (const { item, cursor, complete } of entries) {
      if (!filter || passes(filter, item)) {
        const { length } = filler.entries;
        const isSpent = length > 0 && call.budget.hasSearchedEnough;
        if (length === size || filler.isFull || isSpent) return endingAt(after);
        await call.budget.pause();
        filler.add(show((await complete?.()) ?? item));
      }
      after = cursor;
    }
    after = next;
    if (after === undefined) break;
  }
  return endingAt(after);
}

/** Returns the routes that list the entries, and read one. */
export function logListRoutes<Item extends object>(list: LogList<Item>): GraphRoute[] {
  const { path, permissions, forUsers, key, what } = list;
  const route = { method: 'GET', permissions, forUsers } as const;
  const response = selectable(list.item);
  return [
    {
      ...route,
      path,
      summary: `List ${what}, newest first`,
      options: ['$select', '$filter', '$orderby', '$top', '$skiptoken'],
      response: collectionSchema(response),
      handle: async (call) => call.inContext(path, await page(call, list)),
    },
    {
      ...route,
      path: `${path}/{${key}}`,
      summary: `Read one of the ${what}`,
      options: ['$select'],
      response,
      handle: async (call) => {
        const show = selector(call, list.graphType, list.item);
        const { value } = call.key(key);
        const found = await list.find(call, value);
        if (!found) throw notFound(value);
        return call.inContext(`${path}/$entity`, show(found));
      },
    },
  ];
}
