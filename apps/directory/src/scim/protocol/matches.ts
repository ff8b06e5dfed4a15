import { fold } from '#domain';
import { isValues, type Attribute, type Values } from './attribute.js';
import type { Comparison, ScimFilter } from './filter.js';

const TESTS: Record<Exclude<Comparison['op'], 'ne'>, (held: string, given: string) => boolean> = {
  pr: (held) => held.trim() !== '',
  eq: (held, given) => held === given,
  co: (held, given) => held.includes(given),
  sw: (held, given) => held.startsWith(given),
  ew: (held, given) => held.endsWith(given),
  gt: (held, given) => held > given,
  ge: (held, given) => held >= given,
  lt: (held, given) => held < given,
  le: (held, given) => held <= given,
};

function valuesAt(values: Values, steps: readonly Attribute[]): unknown[] {
  return steps.reduce<unknown[]>(
    (found, { name }) => found.flatMap((each) => (isValues(each) ? (each[name] ?? []) : [])),
    [values],
  );
}

/** A missing attribute differs from every value and fails every other test, as in the stores. */
export function matches(filter: ScimFilter, values: Values): boolean {
  if ('filters' in filter) {
    const holds = (each: ScimFilter): boolean => matches(each, values);
    return filter.op === 'and' ? filter.filters.every(holds) : filter.filters.some(holds);
  }
  if (filter.op === 'not') return !matches(filter.filter, values);
  const found = valuesAt(values, filter.steps);
  if (filter.op === '[]')
    return found.filter(isValues).some((item) => matches(filter.filter, item));
  if (filter.op === 'ne') return !matches({ ...filter, op: 'eq' }, values);
  const comparable = filter.steps.at(-1)?.caseExact
    ? String
    : (each: unknown) => fold(String(each));
  const [test, given] = [TESTS[filter.op], comparable(filter.value)];
  return found.some((held) => isValues(held) || test(comparable(held), given));
}
