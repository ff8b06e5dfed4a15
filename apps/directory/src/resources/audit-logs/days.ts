import { invalid, MOST_REVIEWED_DAYS } from '#domain';

export const DAY_MS = 86_400_000;

/** Reads the query option `days`. An empty value counts as none. */
export function readDays(given: string | undefined, usual: number): number {
  if (!given) return usual;
  if (/^\d{1,4}$/.test(given) && Number(given) >= 1 && Number(given) <= MOST_REVIEWED_DAYS)
    return Number(given);
  throw invalid(`The query option 'days' must be a whole number from 1 to ${MOST_REVIEWED_DAYS}.`);
}
