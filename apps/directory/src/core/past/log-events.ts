import type { DirectoryEvent } from '#domain';
import { giveWay } from '#limiter';
import type { DirectoryStore, EventRange } from '#storage';

/** One log in its store. */
export interface LogSource {
  readonly store: DirectoryStore;
  readonly log: string;
  /** It is told the size of each page that `eachEvent` reads, and may end the read by throwing. */
  readonly onPage?: (events: number) => void;
}

/** Pages grow, because a search backwards mostly ends within its first few events. */
const FIRST_PAGE = 16;
const LARGEST_PAGE = 500;

/** Reads any number of events, with one page in memory at a time, and lets other tenants work. */
export async function* eachEvent(
  { store, log, onPage }: LogSource,
  range: Omit<EventRange, 'limit' | 'linkedTo'>,
): AsyncGenerator<DirectoryEvent> {
  let bounds = range;
  for (let limit = FIRST_PAGE; ; limit = Math.min(limit * 4, LARGEST_PAGE)) {
    await giveWay(log);
    const { events, isFull } = await store.eventPage(log, { ...bounds, limit });
    onPage?.(events.length);
    yield* events;
    const last = events.at(-1);
    if (!isFull || !last) return;
    bounds = { ...bounds, [range.descending ? 'before' : 'after']: last.position };
  }
}

/** Reads an object's own events from a position back to its first. */
export function eventsBackFrom(
  source: LogSource,
  objectId: string,
  position: number,
): AsyncGenerator<DirectoryEvent> {
  return eachEvent(source, { objectId, before: position + 1, descending: true });
}
