import type { Filter } from '#odata';
import { conjunctsOf } from './filters.js';

/**
 * What a request for a log's entries implies. A reader may use any of it to read less, and may
 * ignore all but `ascending`, since every entry is tested against the whole filter afterwards.
 */
export interface LogQuery {
  /** The oldest entry comes first. */
  readonly ascending: boolean;
  /** Inclusive bounds on the time, in milliseconds. */
  readonly since: number | undefined;
  readonly until: number | undefined;
  /** The text that a property must equal. `list/member` stands for a test of any item's member. */
  readonly required: (property: string) => string | undefined;
  readonly tests: readonly Filter[];
}

function requiredBy(test: Filter, property: string): string[] {
  if (test.kind === 'any' && property.startsWith(`${test.property}/`)) {
    const member = property.slice(test.property.length + 1);
    return conjunctsOf(test.predicate).flatMap((each) => requiredBy(each, member));
  }
  const isWanted = test.kind === 'eq' && test.property === property;
  return isWanted && typeof test.value === 'string' ? [test.value] : [];
}

export function logQueryOf(filter: Filter | undefined, time: string, ascending: boolean): LogQuery {
  const tests = conjunctsOf(filter);
  const bound = (kinds: readonly string[], pick: typeof Math.max): number | undefined => {
    const times = tests.flatMap((test) =>
      'value' in test && test.property === time && kinds.includes(test.kind) && test.value
        ? Date.parse(String(test.value))
        : [],
    );
    return times.length > 0 ? pick(...times) : undefined;
  };
  return {
    ascending,
    since: bound(['eq', 'ge', 'gt'], Math.max),
    until: bound(['eq', 'le', 'lt'], Math.min),
    required: (property) => tests.flatMap((test) => requiredBy(test, property))[0],
    tests,
  };
}
