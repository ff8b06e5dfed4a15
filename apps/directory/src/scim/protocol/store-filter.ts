import type { Filter } from '#odata';
import { pathOf, type Attribute } from './attribute.js';
import type { Comparison, ScimFilter } from './filter.js';

/** How the store can test one attribute. */
export interface Index {
  /** Builds the filter out of the same test on one or more stored properties. */
  readonly on: (test: (property: string) => Filter) => Filter;
  /** The filter finds every match, but may find other objects too. */
  readonly isWider?: true;
}

/** The keys are paths, such as `name.givenName`. */
export type Indexes = ReadonlyMap<string, Index>;

/** Every match passes `filter`. Unless it is exact, what passes must still be tested in memory. */
export interface StoreFilter {
  readonly filter?: Filter;
  readonly isExact: boolean;
}

const UNINDEXED: StoreFilter = { isExact: false };

export function indexOn(property: string): Index {
  return { on: (test) => test(property) };
}

function compared({ op, value = '' }: Comparison, index: Index | undefined): StoreFilter {
  if (!index || op === 'co' || (index.isWider && op === 'ne')) return UNINDEXED;
  const filter = index.on((property): Filter => {
    if (op === 'pr') return { kind: 'ne', property, value: null };
    if (op !== 'sw' && op !== 'ew') return { kind: op, property, value };
    return { kind: op === 'sw' ? 'startswith' : 'endswith', property, value: String(value) };
  });
  return { filter, isExact: !index.isWider };
}

export function storeFilterOf(
  scim: ScimFilter,
  indexes: Indexes,
  prefix: readonly Attribute[] = [],
): StoreFilter {
  if ('filters' in scim) {
    const parts = scim.filters.map((each) => storeFilterOf(each, indexes, prefix));
    const operands = parts.flatMap(({ filter }) => filter ?? []);
    if (operands.length < (scim.op === 'or' ? parts.length : 1)) return UNINDEXED;
    return { filter: { kind: scim.op, operands }, isExact: parts.every(({ isExact }) => isExact) };
  }
  if (scim.op === 'not') {
    const { filter, isExact } = storeFilterOf(scim.filter, indexes, prefix);
    return filter && isExact ? { filter: { kind: 'not', operand: filter }, isExact } : UNINDEXED;
  }
  const steps = [...prefix, ...scim.steps];
  if (scim.op === '[]') return { ...storeFilterOf(scim.filter, indexes, steps), isExact: false };
  return compared(scim, indexes.get(pathOf(steps)));
}
