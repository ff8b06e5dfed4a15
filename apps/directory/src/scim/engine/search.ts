import { PAGE_SIZE_LIMIT, sizeOf } from '../../graph/request-budget.js';
import { memberOf, type Values } from '../protocol/attribute.js';
import { parseScimFilter, type ScimFilter } from '../protocol/filter.js';
import { ScimError } from '../protocol/scim-error.js';
import { AttributeSelection } from '../protocol/selection.js';
import type { ObjectFinder } from './object-finder.js';
import type { ScimCall } from './scim-call.js';
import { show, type ScimResource } from './scim-resource.js';

export const MOST_RESULTS = 1000;
const DEFAULT_COUNT = 100;

export function listResponse(items: object[], totalResults = items.length, startIndex = 1): object {
  return {
    schemas: ['urn:ietf:params:scim:api:messages:2.0:ListResponse'],
    totalResults,
    startIndex,
    itemsPerPage: items.length,
    Resources: items,
  };
}

export function selectionOf({ schema }: ScimResource, parameters: Values): AttributeSelection {
  return new AttributeSelection(schema, {
    attributes: memberOf(parameters, 'attributes'),
    excludedAttributes: memberOf(parameters, 'excludedAttributes'),
  });
}

function integerOf(parameters: Values, name: string): number | undefined {
  const value = memberOf(parameters, name);
  if (value == null) return undefined;
  const isScalar = typeof value === 'string' || typeof value === 'number';
  if (isScalar && /^-?\d{1,15}$/.test(String(value))) return Number(value);
  throw new ScimError('invalidValue', `'${name}' must be one whole number.`);
}

/** Of several types, those that lack an attribute which the filter names have no match. */
function filtersFor(
  resources: readonly ScimResource[],
  text: unknown,
): [ScimResource, ScimFilter | undefined][] {
  if (text == null) return resources.map((resource) => [resource, undefined]);
  if (typeof text !== 'string')
    throw new ScimError('invalidFilter', 'The filter must be one string.');
  let refusals = 0;
  return resources.flatMap((resource): [ScimResource, ScimFilter][] => {
    try {
      return [[resource, parseScimFilter(text, resource.schema)]];
    } catch (error) {
      if (!(error instanceof ScimError) || ++refusals === resources.length) throw error;
      return [];
    }
  });
}

/** `parameters` is a query string or a SearchRequest. The types are listed one after another. */
export async function search(
  call: ScimCall,
  finder: ObjectFinder,
  resources: readonly ScimResource[],
  parameters: Values,
): Promise<object> {
  const startIndex = Math.max(integerOf(parameters, 'startIndex') ?? 1, 1);
  const count = Math.min(
    Math.max(integerOf(parameters, 'count') ?? DEFAULT_COUNT, 0),
    MOST_RESULTS,
  );
  const items: Values[] = [];
  let [total, size] = [0, 0];
  for (const [resource, filter] of filtersFor(resources, memberOf(parameters, 'filter'))) {
    const selection = selectionOf(resource, parameters);
    const window = { skip: Math.max(startIndex - 1 - total, 0), count: count - items.length };
    const found = await finder.find(call, resource, filter, window);
    total += found.total;
    for (const object of found.objects) {
      if (size >= PAGE_SIZE_LIMIT) break;
      await call.budget.pause();
      const item = await show(call, resource, object, selection);
      size += sizeOf(item);
      items.push(item);
    }
  }
  return listResponse(items, total, startIndex);
}
