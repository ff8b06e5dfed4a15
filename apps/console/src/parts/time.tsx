import type { ReactNode } from 'react';
import { useNow } from '../api/server-clock.js';
import { Status } from './status.js';
import { duration } from './wording.js';

const FORMATS = {
  day: new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' }),
  second: new Intl.DateTimeFormat(undefined, {
    dateStyle: 'medium',
    timeStyle: 'medium',
    hourCycle: 'h23',
  }),
  instant: new Intl.DateTimeFormat(undefined, {
    hour: '2-digit',
    minute: '2-digit',
    second: '2-digit',
    fractionalSecondDigits: 3,
    hourCycle: 'h23',
  }),
};

const SOON_MS = 30 * 24 * 3_600_000;

export function Time({ at, to = 'second' }: { at: string; to?: keyof typeof FORMATS }): ReactNode {
  return (
    <time dateTime={at} title={at}>
      {FORMATS[to].format(new Date(at))}
    </time>
  );
}

export function Relative({ at }: { at: string }): ReactNode {
  const ahead = Date.parse(at) - useNow();
  return (
    <time dateTime={at} title={at}>
      {ahead >= 500 ? `in ${duration(ahead)}` : `${duration(-ahead)} ago`}
    </time>
  );
}

export function Expiry({ at }: { at: string }): ReactNode {
  const left = Date.parse(at) - useNow();
  return (
    <>
      <Time at={at} to="day" /> {left <= 0 && <Status tone="bad">Expired</Status>}
      {left > 0 && left < SOON_MS && <Status tone="warn">{duration(left)} left</Status>}
    </>
  );
}
