import { readingsOfDate } from '#files';
import { UsageError } from '../failures.js';

/** A date as people type it, in ISO 8601. Without an offset it is in UTC. It never guesses. */
export function readDate(given: string, source: string): string {
  const [first, second] = readingsOfDate(given);
  if (!first) {
    throw new UsageError(
      `${source}: "${given}" is not a date. Write it as 2030-12-31 or 2030-12-31T08:00:00Z.`,
    );
  }
  if (second) {
    throw new UsageError(
      `${source}: "${given}" is ambiguous. Write ${first.spelt} if the day is first, or ${second.spelt} if the month is.`,
    );
  }
  return first.moment;
}
