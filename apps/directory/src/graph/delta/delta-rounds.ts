// How a delta query begins, and how its links carry it on.
import type { ObjectType } from '#domain';
import { ApiError } from '#platform';
import type { LogHead } from '#storage';
import type { Call } from '../call.js';
import { pageSize, unsupportedQuery } from '../query-options.js';
import { resyncRequired, type DeltaState } from './delta-state.js';

export const DELTA_OPTIONS = ['$select', '$expand', '$filter', '$top', '$skiptoken', '$deltatoken'];

/** Returns the token that the call goes on from, unless it begins a query. */
export function tokenOf({ options }: Call): string | undefined {
  const token = options.get('$skiptoken') ?? options.get('$deltatoken');
  return token?.toLowerCase() === 'latest' ? undefined : token;
}

export function badToken(): ApiError {
  return new ApiError(400, 'BadRequest', 'Badly formed token: it is not from this delta query.');
}

export function requireUnchanged(
  option: string,
  given: readonly string[] | undefined,
  remembered: readonly string[] | undefined,
): void {
  if (!given || given.join() === remembered?.join()) return;
  throw unsupportedQuery(`A delta token remembers its '${option}', which cannot be changed.`);
}

export async function headFor(call: Call, collection: string): Promise<LogHead> {
  const head = await call.services.store.head(call.tenantId);
  if (!head) throw resyncRequired(call.link(`${collection}/delta`));
  return head;
}

export function firstState(
  { tenantId, options, request }: Call,
  type: ObjectType,
  { epoch, position }: LogHead,
): DeltaState {
  const preferred = /odata\.maxpagesize=(\d+)/i.exec(String(request.headers.prefer))?.[1];
  const size = pageSize(
    options.get('$top') ?? (preferred && String(Math.min(Number(preferred) || 1, 999))),
  );
  const isFromLatest = options.has('$skiptoken') || options.has('$deltatoken');
  const listing = isFromLatest ? undefined : {};
  return { tenantId, type, epoch, position, pageSize: size, listing };
}

export function resumed(
  call: Call,
  collection: string,
  state: DeltaState,
  head: LogHead,
): DeltaState {
  if (state.epoch !== head.epoch || state.position > head.position) {
    throw resyncRequired(call.link(`${collection}/delta`));
  }
  const { options } = call;
  return options.has('$top') ? { ...state, pageSize: pageSize(options.get('$top')) } : state;
}

/** The answer, with `next` packed into the link that the client is to follow. */
export function deltaAnswer(
  call: Call,
  collection: string,
  { value, next, complete }: { value: object[]; next: object; complete: boolean },
): object {
  const [name, option] = complete
    ? ['@odata.deltaLink', '$deltatoken']
    : ['@odata.nextLink', '$skiptoken'];
  const token = call.services.keyring.pack('delta', next);
  const link = call.link(`${collection}/delta?${option}=${token}`);
  return call.inContext(collection, { [name]: link, value });
}
