import { invalid, notFound, parsePoint, type DirectoryEvent } from '#domain';
import { eachEvent, type LogSource } from './log-events.js';

/** A client that sends its own "now" may have a clock that is this far ahead. */
const CLOCK_SKEW_MS = 60_000;

/** The time of the event at a position. There is none at 0, which is before the first event. */
export async function timeAt(
  { store, log }: LogSource,
  position: number,
): Promise<string | undefined> {
  if (position < 1) return undefined;
  return (await store.events(log, { after: position - 1, limit: 1 }))[0]?.time;
}

/**
 * The position of the last event at or before a time, or 0. The search halves the log at each read.
 * If a clock was set back, several positions fit, and it finds one of them.
 */
export async function positionAt(source: LogSource, time: number): Promise<number> {
  let [low, high] = [0, (await source.store.head(source.log))?.position ?? 0];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (Date.parse((await timeAt(source, middle)) ?? '') <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Turns a position or an ISO time into a position, and refuses one that the log does not have. */
export async function resolvePoint(source: LogSource, text: string, now: number): Promise<number> {
  const point = parsePoint(text);
  const head = await source.store.head(source.log);
  if (!head) throw notFound(source.log);
  if ('position' in point) {
    if (point.position <= head.position) return point.position;
    throw invalid(`The log has no position ${point.position}. Its last is ${head.position}.`);
  }
  if (point.time > now + CLOCK_SKEW_MS) {
    throw invalid(`${text} is in the future. The server's time is ${new Date(now).toISOString()}.`);
  }
  const position = await positionAt(source, point.time);
  if (position > 0) return position;
  throw invalid(`${text} is before the tenant was created, at ${await timeAt(source, 1)}.`);
}

/** The last position of the command that created the tenant, which no rollback goes behind. */
export async function endOfCreation(source: LogSource): Promise<number> {
  let last: DirectoryEvent | undefined;
  for await (const event of eachEvent(source, {})) {
    if (last && (event.time !== last.time || event.correlationid !== last.correlationid)) break;
    last = event;
  }
  return last?.position ?? 0;
}
