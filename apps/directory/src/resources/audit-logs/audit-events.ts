import { fold, isGuid, type DirectoryEvent } from '#domain';
import { positionAt } from '../../core/past/points.js';
import type { Call } from '../../graph/call.js';
import type { LogRead } from '../../graph/log-list.js';

/** The positions that are still to be read, which lie strictly between these two. */
export interface Unread {
  readonly after: number;
  readonly before: number;
}

export interface EventPortion {
  readonly events: readonly DirectoryEvent[];
  /** The furthest event that was searched. The last portion has none. */
  readonly reached?: Pick<DirectoryEvent, 'position' | 'time'>;
}

/** Directory processes stamp events by their own clocks, so times may be a little out of order. */
const CLOCK_SLACK_MS = 5_000;
/** No index finds the links to an object, so the store searches this many positions at a time. */
const WINDOW = 2_500;

/** The positions that can hold what the query asks for. */
export async function positionsFor(call: Call, query: LogRead): Promise<Unread> {
  const { store } = call.services;
  const source = { store, log: call.tenantId };
  const { since, until } = query;
  const target = query.required('targetResources/id');
  // Nothing concerns an object before its first event.
  const [first] = target
    ? await store.events(source.log, { objectId: fold(target), limit: 1 })
    : [];
  if (query.required('result')?.toLowerCase() === 'failure' || (target && !first)) {
    return { after: 0, before: 0 };
  }
  const start = since === undefined ? 0 : await positionAt(source, since - CLOCK_SLACK_MS);
  const end =
    until === undefined
      ? ((await store.head(source.log))?.position ?? 0)
      : await positionAt(source, until + CLOCK_SLACK_MS);
  return { after: Math.max(start, (first?.position ?? 1) - 1), before: end + 1 };
}

/** Returns nothing if the next window has too many events on the target to be read in this way. */
async function concerning(
  { services: { store }, tenantId }: Call,
  target: string,
  unread: Unread,
  { ascending, limit }: LogRead,
): Promise<EventPortion | undefined> {
  const after = ascending ? unread.after : Math.max(unread.after, unread.before - WINDOW - 1);
  const before = ascending ? Math.min(unread.before, after + WINDOW + 1) : unread.before;
  // A grant's resource is the one end that `linkedTo` does not find.
  const ways = [
    { objectId: target },
    { linkedTo: target },
    { objectType: 'oauth2PermissionGrant' },
  ] as const;
  const pages = await Promise.all(
    ways.map((way) => store.eventPage(tenantId, { ...way, after, before, limit })),
  );
  if (pages.some(({ isFull }) => isFull)) return undefined;
  const found = new Map(pages.flatMap(({ events }) => events.map((each) => [each.position, each])));
  const events = [...found.values()].sort(
    (a, b) => (a.position - b.position) * (ascending ? 1 : -1),
  );
  if (before - after === unread.before - unread.after) return { events };
  const [reached] = await store.events(tenantId, {
    after: ascending ? before - 2 : after,
    limit: 1,
  });
  return { events, reached };
}

/** Reads the next events in the query's order. It may pass over some that cannot match. */
export async function nextEvents(
  call: Call,
  unread: Unread,
  query: LogRead,
): Promise<EventPortion> {
  if (unread.before - unread.after <= 1) return { events: [] };
  const target = fold(query.required('targetResources/id') ?? '');
  const narrow = isGuid(target) && (await concerning(call, target, unread, query));
  if (narrow) return narrow;
  const range = { ...unread, descending: !query.ascending, limit: query.limit };
  const { events, isFull } = await call.services.store.eventPage(call.tenantId, range);
  return { events, reached: isFull ? events.at(-1) : undefined };
}
