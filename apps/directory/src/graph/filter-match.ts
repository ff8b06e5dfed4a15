import { fold } from '#domain';
import type { Filter, Literal } from '#odata';
import { unsupportedQuery } from './query-options.js';

function valueAt(item: unknown, path: string): unknown {
  const step = (held: unknown, name: string): unknown =>
    (held as Record<string, unknown> | null | undefined)?.[name];
  return (path === '' ? item : path.split('/').reduce(step, item)) ?? null;
}

/** A number and its literal meet as text, and so do times, which all have one spelling. */
const comparable = (value: unknown): unknown =>
  typeof value === 'string' || typeof value === 'number' ? fold(String(value)) : value;

function order(held: unknown, literal: Literal): number {
  if (typeof held === 'number') return held - Number(literal);
  if (typeof held !== 'string' || typeof literal !== 'string') return NaN;
  const [a, b] = [fold(held), fold(literal)];
  return a === b ? 0 : a < b ? -1 : 1;
}

/** Tests an item in memory, with any operator, and follows paths such as `status/errorCode`. */
export function passes(filter: Filter, item: unknown): boolean {
  const held = 'property' in filter ? valueAt(item, filter.property) : undefined;
  const equals = (literal: Literal): boolean => comparable(held) === comparable(literal);
  switch (filter.kind) {
    case 'and':
      return filter.operands.every((each) => passes(each, item));
    case 'or':
      return filter.operands.some((each) => passes(each, item));
    case 'not':
      return !passes(filter.operand, item);
    case 'eq':
      return equals(filter.value);
    case 'ne':
      return !equals(filter.value);
    case 'in':
      return filter.values.some(equals);
    case 'ge':
      return order(held, filter.value) >= 0;
    case 'gt':
      return order(held, filter.value) > 0;
    case 'le':
      return order(held, filter.value) <= 0;
    case 'lt':
      return order(held, filter.value) < 0;
    case 'startswith':
      return typeof held === 'string' && fold(held).startsWith(fold(filter.value));
    case 'endswith':
      return typeof held === 'string' && fold(held).endsWith(fold(filter.value));
    case 'any': {
      const { predicate } = filter;
      return Array.isArray(held) && held.some((each) => !predicate || passes(predicate, each));
    }
    case 'search':
      throw unsupportedQuery("'$search' is not supported on this route.");
  }
}
