import { ApiError } from '#platform';

export const QUERY_OPTIONS = [
  '$select',
  '$expand',
  '$filter',
  '$search',
  '$orderby',
  '$count',
  '$top',
  '$skiptoken',
  '$deltatoken',
] as const;

export type QueryOptions = ReadonlyMap<string, string>;

/** Graph's words for a collection that cannot be listed whole. */
export const NO_SEARCHES =
  'Searches against this resource are not supported. Only specific instances can be queried.';

export function unsupportedQuery(message: string): ApiError {
  return new ApiError(400, 'Request_UnsupportedQuery', message);
}

/** Gives each option its proper name: they ignore case, and the `$` may be left out. */
export function readQueryOptions(query: string, supported: readonly string[] = []): QueryOptions {
  const options = new Map<string, string>();
  for (const [given, value] of new URLSearchParams(query)) {
    const spelt = given.trim().toLowerCase();
    const name = supported.find((known) => [spelt, `$${spelt}`].includes(known.toLowerCase()));
    if (!name) {
      const shown = given.slice(0, 64);
      const elsewhere = (QUERY_OPTIONS as readonly string[]).includes(spelt);
      throw unsupportedQuery(
        `The query option '${shown}' is not supported${elsewhere ? ' on this route' : ''}.`,
      );
    }
    if (options.has(name)) {
      throw new ApiError(
        400,
        'BadRequest',
        `The query option '${name}' was specified more than once.`,
      );
    }
    options.set(name, value);
  }
  return options;
}

export const DEFAULT_PAGE_SIZE = 100;
const LARGEST_PAGE = 999;

export function pageSize(given: string | undefined): number {
  if (given === undefined) return DEFAULT_PAGE_SIZE;
  if (/^\d+$/.test(given) && Number(given) >= 1 && Number(given) <= LARGEST_PAGE)
    return Number(given);
  throw unsupportedQuery(
    `Invalid page size specified: '${given.slice(0, 32)}'. Must be between 1 and ${LARGEST_PAGE} inclusive.`,
  );
}

export function wantsCount(options: QueryOptions): boolean {
  const given = options.get('$count')?.toLowerCase() ?? 'false';
  if (given === 'true' || given === 'false') return given === 'true';
  throw new ApiError(400, 'BadRequest', "The query option '$count' must be true or false.");
}

/** Leaves `$` as it is in names, as Graph's own links do. */
export function queryString(options: Iterable<readonly [string, string]>): string {
  return [...options]
    .map(([name, value]) => `${name}=${encodeURIComponent(value.toWellFormed())}`)
    .join('&');
}

export function splitUrl(url: string): [path: string, query: string] {
  const mark = url.indexOf('?');
  return mark < 0 ? [url, ''] : [url.slice(0, mark), url.slice(mark + 1)];
}
