import { fold, notFound } from '#domain';
import type { Schema } from '#schema';
import type { Call } from './call.js';
import { wantsCount } from './query-options.js';
import { collectionSchema } from './read-routes.js';
import type { GraphRoute } from './route.js';
import { selectable, selector } from './selector.js';

/** A collection that is worked out whole, and is too short to need pages or a filter. */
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
      options: ['$select', '$count'],
      response: collectionSchema(response),
      handle: async (call) => {
        const { context, items } = await read(call);
        const count = wantsCount(call.options) ? items.length : undefined;
        return call.inContext(context, {
          '@odata.count': count,
          value: items.map(selector(call, graphType, item)),
        });
      },
    },
    {
      ...route,
      path: `${route.path}/$count`,
      summary: `Count ${what}`,
      response: { type: 'integer' },
      handle: async (call) => (await read(call)).items.length,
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
