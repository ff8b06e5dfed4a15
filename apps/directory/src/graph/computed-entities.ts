// Some of Graph's entities are not stored as objects, and are worked out from what is.
import { fold } from '#domain';
import type { Filter, Literal } from '#odata';
import { shownProperties, type JsonSchema } from '#schema';
import type { Call } from './call.js';
import { unsupportedQuery } from './query-options.js';
import { readSelect } from './read-presentation.js';
import type { Resource } from './resource.js';

export type ComputedEntity = Pick<Resource, 'graphType' | 'properties'>;
export type Values = Readonly<Record<string, unknown>>;

export function computedSchema({ properties }: ComputedEntity, more: object = {}): JsonSchema {
  return { type: 'object', properties: { ...shownProperties(properties), ...more } };
}

/** Returns a function that keeps the properties which the request's `$select` names. */
export function selector(call: Call, entity: ComputedEntity): (values: Values) => Values {
  const names = readSelect(call.options.get('$select'), [entity]) ?? Object.keys(entity.properties);
  return (values) => Object.fromEntries(names.map((name) => [name, values[name] ?? null]));
}

const folded = (value: unknown): unknown => (typeof value === 'string' ? fold(value) : value);

/** Every test is evaluated, so that an unsupported one is refused whatever the values are. */
export function matches(filter: Filter, values: Values): boolean {
  const held = 'property' in filter ? folded(values[filter.property] ?? null) : undefined;
  const equals = (literal: Literal): boolean => held === folded(literal);
  switch (filter.kind) {
    case 'and':
      return !filter.operands.map((each) => matches(each, values)).includes(false);
    case 'or':
      return filter.operands.map((each) => matches(each, values)).includes(true);
    case 'not':
      return !matches(filter.operand, values);
    case 'eq':
      return equals(filter.value);
    case 'ne':
      return !equals(filter.value);
    case 'in':
      return filter.values.some(equals);
    case 'startswith':
      return typeof held === 'string' && held.startsWith(fold(filter.value));
    default:
      throw unsupportedQuery(`The operator '${filter.kind}' is not supported on this route.`);
  }
}
