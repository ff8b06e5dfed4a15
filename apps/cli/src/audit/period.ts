import { InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '#domain';

/** Times in ISO 8601. */
export interface PeriodOptions {
  readonly since?: string;
  readonly until?: string;
}

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

function moment(text: string): string {
  const ago = parseDuration(text);
  if (ago !== undefined) return new Date(Date.now() - ago).toISOString();
  const day = ISO_TIME.exec(text)?.[1];
  const time = new Date(text);
  // JavaScript takes 30 February for a day in March.
  if (day && time.toJSON() && new Date(day).toJSON().startsWith(day)) return time.toISOString();
  throw new InvalidArgumentError(
    'It must be a date, a time with its zone, such as 2030-01-31T09:00Z, or an age, such as 7d.',
  );
}

export function periodOptions(): Option[] {
  return [
    new Option('--since <time>', 'from this time, date in UTC, or age such as 7d').argParser(
      moment,
    ),
    new Option('--until <time>', 'up to this time, start of a date, or age').argParser(moment),
  ];
}
