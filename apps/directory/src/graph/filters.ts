import { parseFilter, type Filter, type Properties } from '#odata';
import type { Call } from './call.js';

/** Parses the request's `$filter`, if it has one. */
export function readFilter({ options }: Call, properties: Properties): Filter | undefined {
  const text = options.get('$filter');
  return text === undefined ? undefined : parseFilter(text, properties);
}

/** Rebuilds a filter, replacing each of its tests on a property with what `replace` returns. */
export async function mapTests(
  filter: Filter,
  replace: (test: Filter & { property: string }) => Filter | Promise<Filter>,
): Promise<Filter> {
  if ('property' in filter) return replace(filter);
  if (filter.kind === 'not')
    return { kind: 'not', operand: await mapTests(filter.operand, replace) };
  return {
    kind: filter.kind,
    operands: await Promise.all(filter.operands.map((each) => mapTests(each, replace))),
  };
}

export function propertiesTestedBy(filter: Filter): string[] {
  if ('property' in filter) return [filter.property];
  return (filter.kind === 'not' ? [filter.operand] : filter.operands).flatMap(propertiesTestedBy);
}

/** The tests that must all hold for the filter to hold. */
export function conjunctsOf(filter: Filter | undefined): Filter[] {
  if (!filter) return [];
  return filter.kind === 'and' ? filter.operands.flatMap(conjunctsOf) : [filter];
}
