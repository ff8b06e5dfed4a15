import { fold, notFound } from '#domain';
import type { Properties } from '#odata';
import type { JsonSchema, Schema } from '#schema';
import type { Call } from './call.js';
import { passes } from './filter-match.js';
import { readFilter } from './filters.js';
import { nextLink, readCursor } from './page-links.js';
import { pageSize, wantsCount } from './query-options.js';
import { collectionSchema } from './read-routes.js';
import type { GraphRoute } from './route.js';
import { selectable, selector } from './selector.js';

type Listed<Item> = NoInfer<Item> & { readonly id: string };

/** A collection that is worked out whole, and then filtered and paged in memory. */
export interface ShortList<Item> extends Pick<GraphRoute, 'path' | 'permissions' | 'forUsers'> {
  readonly what: string;
  readonly graphType: string;
  readonly item: Schema<Item>;
  /** What a filter may name. The default is every text and flag of an item. */
  readonly filterable?: Properties;
  /**
   * Pages are ordered by this text and then by id, and each begins after the last item of the one
   * before. So an item that is added or removed meanwhile moves no other to another page.
   */
  readonly pagedBy?: (item: Listed<Item>, index: number) => string;
  readonly read: (call: Call) => Promise<{ context: string; items: readonly Listed<Item>[] }>;
}

/** A `pagedBy` that keeps the order of a list whose items never change. */
export function byPosition(_item: unknown, index: number): string {
  return String(index).padStart(6, '0');
}

function textsAndFlagsOf({ properties }: JsonSchema): Properties {
  const scalars = Object.entries(properties as Record<string, JsonSchema>).flatMap(
    ([name, { type }]) => {
      const kind = (['string', 'boolean'] as const).find((each) => [type].flat().includes(each));
      return kind ? [[name, kind] as const] : [];
    },
  );
  return Object.fromEntries(scalars);
}

async function readFiltered<Item>(
  call: Call,
  { read, item, filterable = textsAndFlagsOf(item) }: ShortList<Item>,
): ReturnType<ShortList<Item>['read']> {
  const { context, items } = await read(call);
  const filter = readFilter(call, filterable);
  return { context, items: items.filter((each) => !filter || passes(filter, each)) };
}

/** All of the items as they were read, or the page that `$top` asks for. */
function pageOf<Item>(
  call: Call,
  { path, pagedBy }: ShortList<Item>,
  items: readonly Listed<Item>[],
): { page: readonly Listed<Item>[]; next?: string } {
  const [top, after] = [call.options.get('$top'), readCursor(call, [path])?.value ?? ''];
  if (top === undefined && !after) return { page: items };
  const rest = items
    .map((item, index) => ({ item, place: `${pagedBy?.(item, index) ?? ''} ${item.id}` }))
    .filter(({ place }) => place > after)
    .sort((a, b) => (a.place < b.place ? -1 : 1));
  const size = top === undefined ? rest.length : pageSize(top);
  const last = size < rest.length ? rest[size - 1] : undefined;
  return {
    page: rest.slice(0, size).map(({ item }) => item),
    next: last && nextLink(call, [path], { value: last.place, id: '' }),
  };
}

/** Returns the routes that list and count the items. */
export function listAndCountRoutes<Item extends object>(list: ShortList<Item>): GraphRoute[] {
  const { path, permissions, forUsers, what, graphType, item } = list;
  const route = { method: 'GET', permissions, forUsers } as const;
  return [
    {
      ...route,
      path,
      summary: `List ${what}`,
      options: ['$select', '$filter', '$count', '$top', '$skiptoken'],
      response: collectionSchema(selectable(item)),
      handle: async (call) => {
        const { context, items } = await readFiltered(call, list);
        const { page, next } = pageOf(call, list, items);
        return call.inContext(context, {
          '@odata.count': wantsCount(call.options) ? items.length : undefined,
          '@odata.nextLink': next,
          value: page.map(selector(call, graphType, item)),
        });
      },
    },
    {
      ...route,
      path: `${path}/$count`,
      summary: `Count ${what}`,
      options: ['$filter'],
      response: { type: 'integer' },
      handle: async (call) => (await readFiltered(call, list)).items.length,
    },
  ];
}

/** Returns those routes, and one that reads an item by its id, which its path calls `key`. */
export function shortListRoutes<Item extends object>(
  list: ShortList<Item> & { readonly key: string },
): GraphRoute[] {
  const { path, permissions, forUsers, key, what, graphType, item, read } = list;
  return [
    ...listAndCountRoutes(list),
    {
      method: 'GET',
      path: `${path}/{${key}}`,
      permissions,
      forUsers,
      summary: `Read one of ${what}`,
      options: ['$select'],
      response: selectable(item),
      handle: async (call) => {
        const { context, items } = await read(call);
        const { value } = call.key(key);
        const found = items.find(({ id }) => fold(id) === fold(value));
        if (!found) throw notFound(value);
        return call.inContext(`${context}/$entity`, selector(call, graphType, item)(found));
      },
    },
  ];
}
