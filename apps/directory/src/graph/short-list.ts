import { fold, notFound } from '#domain';
import { parseFilter } from '#odata';
import type { JsonSchema, Schema } from '#schema';
import type { Call } from './call.js';
import { matches, type Values } from './computed-entities.js';
import { nextLink, readCursor } from './page-links.js';
import { pageSize, wantsCount } from './query-options.js';
import { collectionSchema } from './read-routes.js';
import type { GraphRoute } from './route.js';
import { selectable, selector } from './selector.js';

/** A collection that is worked out whole, and then filtered and paged in memory. */
export interface ShortList<Item> extends Pick<GraphRoute, 'path' | 'permissions' | 'forUsers'> {
  /** The name of an item's key in its path. */
  readonly key: string;
  readonly what: string;
  readonly graphType: string;
  readonly item: Schema<Item>;
  readonly read: (
    call: Call,
  ) => Promise<{ context: string; items: readonly (NoInfer<Item> & { readonly id: string })[] }>;
}

export const SHORT_LIST_OPTIONS = ['$select', '$filter', '$count', '$top', '$skiptoken'] as const;

/** All of the items, or the page that `$top` asks for. */
export function pageOf<Item>(
  call: Call,
  items: readonly Item[],
  show: (item: Item) => object,
): object {
  const top = call.options.get('$top');
  const start = Number(readCursor(call, [])?.value ?? 0);
  const end = top === undefined ? items.length : start + pageSize(top);
  return {
    '@odata.count': wantsCount(call.options) ? items.length : undefined,
    '@odata.nextLink':
      end < items.length ? nextLink(call, [], { value: String(end), id: '' }) : undefined,
    value: items.slice(start, end).map(show),
  };
}

/** A filter may name any of the items' texts and flags. */
function filtered<Item extends object>(
  call: Call,
  schema: JsonSchema,
  items: readonly Item[],
): readonly Item[] {
  const text = call.options.get('$filter');
  if (text === undefined) return items;
  const scalars = Object.entries(schema.properties as Record<string, JsonSchema>).flatMap(
    ([name, { type }]) => {
      const kind = (['string', 'boolean'] as const).find((each) => [type].flat().includes(each));
      return kind ? [[name, kind] as const] : [];
    },
  );
  const filter = parseFilter(text, Object.fromEntries(scalars));
  return items.filter((item) => matches(filter, item as Values));
}

/** Returns the routes that list, count and read the items. */
export function shortListRoutes<Item extends object>({
  key,
  what,
  graphType,
  item,
  read,
  ...access
}: ShortList<Item>): GraphRoute[] {
  const route = { ...access, method: 'GET' } as const;
  const response = selectable(item);
  return [
    {
      ...route,
      summary: `List ${what}`,
      options: SHORT_LIST_OPTIONS,
      response: collectionSchema(response),
      handle: async (call) => {
        const { context, items } = await read(call);
        const show = selector(call, graphType, item);
        return call.inContext(context, pageOf(call, filtered(call, item, items), show));
      },
    },
    {
      ...route,
      path: `${route.path}/$count`,
      summary: `Count ${what}`,
      options: ['$filter'],
      response: { type: 'integer' },
      handle: async (call) => filtered(call, item, (await read(call)).items).length,
    },
    {
      ...route,
      path: `${route.path}/{${key}}`,
      summary: `Read one of ${what}`,
      options: ['$select'],
      response,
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
