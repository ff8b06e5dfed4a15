import { invalid } from '#domain';
import type { Cursor } from '#storage';
import type { Call } from './call.js';
import { queryString, splitUrl } from './query-options.js';

/** A name for what is listed, such as its path or the types of its objects. */
type ListName = readonly string[];

/** A page's token holds this digest of its tenant and query, so that it fits no other. */
function queryDigest(call: Call, list: ListName): string {
  const query = JSON.stringify([
    call.tenantId,
    list,
    ...['$filter', '$search', '$orderby'].map((name) => call.options.get(name)),
    ...(call.past ? [call.past.position] : []),
  ]);
  return call.services.keyring.digest('page', query).toString('base64url');
}

/** Returns where the page begins, which `nextLink` has put into the request's `$skiptoken`. */
export function readCursor(call: Call, list: ListName): Cursor | undefined {
  const token = call.options.get('$skiptoken');
  if (token === undefined) return undefined;
  const state = call.services.keyring.unpack<{ query: string; cursor: Cursor }>('page', token);
  if (state?.query === queryDigest(call, list)) return state.cursor;
  throw invalid("The '$skiptoken' is not one from this query's nextLink.");
}

/** This request's own address, with other options. */
export function linkToSelf(call: Call, options: Iterable<readonly [string, string]>): string {
  const [path] = splitUrl(call.request.url);
  return `${new URL(call.link(path)).href}?${queryString(options)}`;
}

export function nextLink(call: Call, list: ListName, cursor: Cursor): string {
  const token = call.services.keyring.pack('page', { query: queryDigest(call, list), cursor });
  return linkToSelf(call, new Map(call.options).set('$skiptoken', token));
}
