import { forbidden, ORDERABLE, QUERYABLE, SCIM_QUERYABLE } from '#domain';
import {
  parseFilter,
  parseOrderBy,
  parseSearch,
  type Filter,
  type OrderBy,
  type Properties,
  type PropertyType,
} from '#odata';
import { cursorAfter, type Page, type Query, type Selection } from '#storage';
import type { Call } from './call.js';
import { mapTests, propertiesTestedBy } from './filters.js';
import { sievedCount, sievedPage, splitFilter, type Sieve } from './joined-filter.js';
import { PageFiller } from './page-filler.js';
import { nextLink, readCursor } from './page-links.js';
import { pastCount, pastPage } from './past-related.js';
import { present, type Presentation } from './presentation.js';
import { CountObjects, ListObjects } from './queries.js';
import { pageSize, wantsCount } from './query-options.js';
import { readPresentation } from './read-presentation.js';
import type { Resource } from './resource.js';
import { isVisible, visibleTo } from './visibility.js';

export const COUNT_OPTIONS = ['$filter', '$search'];
export const ENTITY_OPTIONS = ['$select', '$expand'];
/** Graph wants `$count=true` beside `$levels`, although one object has nothing to count. */
export const CHAIN_OPTIONS = [...ENTITY_OPTIONS, '$count'];
export const LIST_OPTIONS = [
  ...COUNT_OPTIONS,
  ...ENTITY_OPTIONS,
  '$orderby',
  '$count',
  '$top',
  '$skiptoken',
];

/** What a collection holds, before the caller's own filter. */
export interface Source extends Pick<Selection, 'types' | 'related' | 'deleted'> {
  readonly presentation: Presentation;
}

/** What a query on these resources may name, in Graph's spelling. */
export function queryableOf(resources: readonly Resource[]): Properties {
  const properties: Record<string, PropertyType> = {};
  for (const { type, storedAs = {} } of resources) {
    const stored: Record<string, PropertyType> = { ...QUERYABLE[type] };
    for (const name of Object.keys(SCIM_QUERYABLE)) delete stored[name];
    for (const [name, storedName] of Object.entries(storedAs)) {
      const propertyType = storedName && stored[storedName];
      if (propertyType) stored[name] = propertyType;
      delete stored[storedName ?? name];
    }
    Object.assign(properties, stored);
  }
  return resources.length === 1
    ? { ...properties, ...resources[0]?.joined?.filterable }
    : properties;
}

async function readFilterAndSearch(
  call: Call,
  resources: readonly Resource[],
): Promise<Filter | undefined> {
  const [filterText, searchText] = [call.options.get('$filter'), call.options.get('$search')];
  if (filterText === undefined && searchText === undefined) return undefined;
  const properties = queryableOf(resources);
  const operands = [
    ...(filterText === undefined ? [] : [parseFilter(filterText, properties)]),
    ...(searchText === undefined ? [] : [parseSearch(searchText, properties)]),
  ];
  const filter: Filter =
    operands.length === 1 && operands[0] ? operands[0] : { kind: 'and', operands };
  const only = resources.length === 1 ? resources[0] : undefined;
  const stored = await mapTests(filter, (test) => ({
    ...test,
    property: only?.storedAs?.[test.property] ?? test.property,
  }));
  return only?.widen ? only.widen(stored, call) : stored;
}

async function selectionOf(
  call: Call,
  { presentation, ...held }: Source,
  orderBy?: OrderBy,
): Promise<Selection & { sieve?: Sieve }> {
  const resources = call.resources.ofEach(held.types);
  const whole = await readFilterAndSearch(call, resources);
  const { stored: filter, sieve } = splitFilter(call, whole, resources[0]?.joined);
  const source = { ...held, meter: call.budget, sieve };
  const operands = [filter ?? [], call.narrowing ?? []].flat();
  const narrowed = operands.length > 1 ? ({ kind: 'and', operands } as const) : operands[0];
  if (presentation.authorised || (!whole && !orderBy)) return { ...source, filter: narrowed };
  // Filtering or ordering would tell the caller about properties that it may not read.
  const named = [
    ...(filter ? propertiesTestedBy(filter) : []),
    ...(orderBy ? [orderBy.property] : []),
  ];
  const types = source.types.filter((type) => {
    const visible = visibleTo(call.caller, call.resources.of(type));
    return visible && named.every((name) => isVisible(visible, name));
  });
  if (types.length === 0) throw forbidden();
  return { ...source, types, filter: narrowed };
}

/** One page of objects, at the moment that the call asks about. */
export function findObjects({ past, services, tenantId }: Call, query: Query): Promise<Page> {
  return past ? pastPage(past, query) : services.queries.execute(new ListObjects(tenantId, query));
}

function countOf(call: Call, selection: Selection, sieve: Sieve | undefined): Promise<number> {
  const { past, services, tenantId } = call;
  if (sieve) return sievedCount(call, selection, sieve);
  if (past) return pastCount(past, selection);
  return services.queries.execute(new CountObjects(tenantId, selection));
}

export async function countCollection(call: Call, source: Source): Promise<number> {
  if (source.types.length === 0) return 0;
  const { sieve, ...selection } = await selectionOf(call, source);
  return countOf(call, selection, sieve);
}

export async function listCollection(call: Call, source: Source): Promise<object> {
  const { options } = call;
  // A cast to a type that the collection never holds leaves nothing, whatever the query asks.
  if (source.types.length === 0) {
    const count = wantsCount(options) ? 0 : undefined;
    return call.inContext('directoryObjects', { '@odata.count': count, value: [] });
  }
  const resources = call.resources.ofEach(source.types);
  const presentation = { ...source.presentation, ...readPresentation(call, source.types) };
  const ordering = options.get('$orderby');
  const orderable = ORDERABLE.filter((name) =>
    source.types.some((type) => name in QUERYABLE[type]),
  );
  const orderBy = ordering === undefined ? undefined : parseOrderBy(ordering, orderable);
  const counted = wantsCount(options);
  const { sieve, ...selection } = await selectionOf(call, source, orderBy);
  const query = {
    ...selection,
    orderBy,
    after: readCursor(call, source.types),
    limit: pageSize(options.get('$top')),
  };

  const found = await (sieve ? sievedPage(call, query, sieve) : findObjects(call, query));
  const page = new PageFiller(call.budget);
  // An object with its expansions may be as large as a page, so those are made one at a time.
  const atOnce = presentation.expand ? 1 : undefined;
  await page.fill(found.objects, (object) => present(call, object, presentation), atOnce);
  const cutAt =
    page.entries.length < found.objects.length && found.objects[page.entries.length - 1];
  const next = cutAt ? cursorAfter(query, cutAt) : found.next;
  const set = resources.length === 1 ? resources[0]?.collection : 'directoryObjects';
  return call.inContext(`${set}${presentation.select ? `(${presentation.select.join()})` : ''}`, {
    '@odata.count': counted ? await countOf(call, selection, sieve) : undefined,
    '@odata.nextLink': next && nextLink(call, source.types, next),
    value: page.entries,
  });
}
