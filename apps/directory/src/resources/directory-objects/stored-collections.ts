import { containersOf } from '../../core/callers/privileges.js';
import { objectAt } from '../../graph/object-lookup.js';
import { present } from '../../graph/presentation.js';
import { readPresentation } from '../../graph/read-presentation.js';
import { entitySchema } from '../../graph/read-routes.js';
import { PAGE_SIZE_LIMIT } from '../../graph/request-budget.js';
import type { Resource } from '../../graph/resource.js';
import { wholeList } from '../../graph/whole-list.js';
import type { ObjectCollection } from './object-collection.js';

/** Finds live objects, or else deleted items. `$select` may name what any of `selectable` has. */
export function storedItems(
  held: readonly Resource[],
  { deleted = false, selectable = held } = {},
): Pick<ObjectCollection, 'itemSchema' | 'showAll'> {
  return {
    itemSchema: entitySchema(...held),
    showAll: async (call, ids, graphTypes) => {
      const wanted = held.filter(({ graphType }) => graphTypes?.includes(graphType) ?? true);
      const requested = readPresentation(
        call,
        selectable.map(({ type }) => type),
      );
      if (wanted.length === 0) return [];
      const types = wanted.map(({ type }) => type);
      const found = await wholeList(call, {
        query: { types, deleted, among: ids, limit: Math.max(ids.length, 1) },
        entryOf: async (object) => ({
          place: ids.indexOf(object.id),
          shown: await present(call, object, { ...requested, typed: true }),
        }),
        name: 'The answer for these ids',
        mostSize: 2 * PAGE_SIZE_LIMIT,
      });
      return found.sort((a, b) => a.place - b.place).map(({ shown }) => shown);
    },
  };
}

export function collectionOfResource(
  resource: Resource,
  selectable: readonly Resource[] = [resource],
): ObjectCollection {
  return {
    path: resource.collection,
    read: resource.read,
    self: resource.self,
    ...storedItems([resource], { selectable }),
    containersAt: async (call) => containersOf(call.state, [(await objectAt(call, resource)).id]),
  };
}
