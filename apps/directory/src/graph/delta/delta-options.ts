import { parseFilter, type Filter } from '#odata';
import { unsupportedQuery, type QueryOptions } from '../query-options.js';
import { readSelect } from '../read-presentation.js';
import { defaultsOf, type Resource } from '../resource.js';
import { FOLLOWABLE, followedLinks } from './followed-links.js';

const MOST_IDS = 50;

/** Links are asked for with `$select` or `$expand`, and follow the properties in the result. */
export function selectionOf(options: QueryOptions, resource: Resource): string[] | undefined {
  const offered = followedLinks(resource, FOLLOWABLE).map(({ name }) => name);
  const folded = (name: string): string => name.trim().toLowerCase();
  const expanded = options.get('$expand')?.split(',').map(folded) ?? [];
  if (!expanded.every((name) => offered.includes(name))) {
    const choice = offered.length > 0 ? `only ${offered.join(' and ')}` : 'nothing';
    throw unsupportedQuery(`In this delta query, '$expand' takes ${choice}.`);
  }
  const selected = options.get('$select')?.split(',');
  if (!selected && expanded.every((name) => name === 'members')) return undefined;
  const names = selected ?? [
    ...defaultsOf(resource).filter((name) => !name.includes('@')),
    ...offered.filter((name) => name === 'members'),
  ];
  const properties = names.filter((name) => !offered.includes(folded(name)));
  const asked = [...names.map(folded), ...expanded];
  return [
    ...(readSelect(['id', ...properties].join(), [resource]) ?? []),
    ...offered.filter((name) => asked.includes(name)),
  ];
}

function idsIn(filter: Filter): unknown[] {
  if (filter.kind === 'or') return filter.operands.flatMap(idsIn);
  if (filter.kind === 'in') return [...filter.values];
  return filter.kind === 'eq' ? [filter.value] : [null];
}

/** As in Graph, a delta query can be filtered only by naming its objects. */
export function idsOf(text: string | undefined): string[] | undefined {
  if (text === undefined) return undefined;
  const ids = [...new Set(idsIn(parseFilter(text, { id: 'guid' })))];
  if (ids.length <= MOST_IDS && ids.every((id) => typeof id === 'string')) return ids.sort();
  throw unsupportedQuery(
    `In a delta query, '$filter' takes only "id eq '…'", for up to ${MOST_IDS} ids with 'or' between them.`,
  );
}
