import { invalid, type ObjectType } from '#domain';
import type { Filter } from '#odata';
import { unsupportedQuery } from '../graph/query-options.js';
import { EQUALITY_ONLY, HAVE_SUFFIX_INDEX, INDEXES } from './entra-indexes.js';

/** What Entra's rules on advanced queries go by. Properties have Graph's names. */
export interface Query {
  readonly types: readonly ObjectType[];
  /** It lists what an object links to, such as its members, and not a whole collection. */
  readonly isNavigation?: boolean;
  readonly filter?: Filter;
  readonly orderBy?: string;
  readonly searches?: boolean;
  readonly expands?: boolean;
  /** Whether it has the segment `/$count`, or the option `$count=true`. */
  readonly count?: 'segment' | 'option';
  /** It has the header `ConsistencyLevel: eventual`. */
  readonly isEventual?: boolean;
}

/** One part of a filter. Inside `any`, its property is the list. */
interface Clause {
  readonly test: Filter;
  readonly property: string;
}

function clausesOf(test: Filter, list?: string): Clause[] {
  if ('operands' in test) return test.operands.flatMap((each) => clausesOf(each, list));
  if ('operand' in test) return [{ test, property: '' }, ...clausesOf(test.operand, list)];
  const property = list ?? test.property;
  if (test.kind === 'any' && test.predicate) return clausesOf(test.predicate, property);
  return [{ test, property }];
}

function unsupportedClause({ test, property }: Clause): Error {
  const what = property ? `property '${property}'` : `operator '${test.kind}'`;
  return unsupportedQuery(`Unsupported or invalid query filter clause specified for ${what}.`);
}

/** `list` is a key of `EQUALITY_ONLY`. Any other list is not refused. */
export function equalityRefusal(list: string, filter: Filter | undefined): Error | undefined {
  const allowed = EQUALITY_ONLY[list];
  if (!allowed || !filter) return undefined;
  if (allowed.length === 0) {
    return unsupportedQuery('Filtered searches against this resource are not supported.');
  }
  const other = clausesOf(filter).find(
    ({ test, property }) => !['eq', 'in'].includes(test.kind) || !allowed.includes(property),
  );
  return other && unsupportedClause(other);
}

function isUnindexed({ test, property }: Clause, type: ObjectType): boolean {
  const { unindexed = [], wholeValues = [], neverNull = [] } = INDEXES[type] ?? {};
  if (test.kind === 'endswith') return !HAVE_SUFFIX_INDEX.includes(property);
  if (test.kind === 'startswith' && wholeValues.includes(property)) return true;
  const isNullTest = 'value' in test && test.value === null;
  return unindexed.includes(property) || (isNullTest && neverNull.includes(property));
}

function advancedPartOf({ test, property }: Clause, query: Query): string | undefined {
  if (test.kind === 'ne' || test.kind === 'not') return `Operator '${test.kind}'`;
  if (test.kind === 'endswith') return "Operator 'endsWith'";
  const isPlain =
    test.kind !== 'any' &&
    !(test.kind === 'eq' && test.value === null) &&
    !(query.isNavigation && property !== 'id') &&
    !query.types.some((type) => INDEXES[type]?.advancedFilters?.includes(property));
  return isPlain ? undefined : `This filter on '${property}'`;
}

function advancedOrderOf({ types, orderBy, filter, isNavigation }: Query): string | undefined {
  if (orderBy === undefined) return undefined;
  if (filter) return 'Sorting together with a filter';
  const isPlain =
    !isNavigation && types.every((type) => INDEXES[type]?.plainOrders?.includes(orderBy));
  return isPlain ? undefined : `Sorting by '${orderBy}'`;
}

/** Returns Entra's refusal of the query, if it has one. */
export function queryRefusal(query: Query): Error | undefined {
  const { types, filter, searches, expands, count, isEventual } = query;
  if (count === 'segment' && !isEventual) return invalid('$count is not currently supported.');
  if (searches && !isEventual) {
    return unsupportedQuery(
      "Request with $search query parameter only works through MSGraph with a special request header: 'ConsistencyLevel: eventual'",
    );
  }
  if (!types.some((type) => INDEXES[type])) {
    return query.isNavigation && types[0] === 'directoryRole'
      ? undefined
      : equalityRefusal(types[0] ?? '', filter);
  }

  const clauses = filter ? clausesOf(filter) : [];
  const unindexed = clauses.find((clause) => types.every((type) => isUnindexed(clause, type)));
  if (unindexed) return unsupportedClause(unindexed);
  const advanced =
    clauses.map((clause) => advancedPartOf(clause, query)).find(Boolean) ?? advancedOrderOf(query);
  if (advanced && !(isEventual && (count || searches))) {
    return unsupportedQuery(
      `${advanced} is not supported because the required parameters might be missing. Try adding $count=true query parameter and ConsistencyLevel:eventual header.`,
    );
  }
  return expands && (advanced || searches)
    ? unsupportedQuery('$expand is not supported in an advanced query.')
    : undefined;
}
