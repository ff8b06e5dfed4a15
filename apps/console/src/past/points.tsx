import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { withoutAge } from '#domain';
import type { DiffResponse } from '#schema';
import { serverNow } from '../api/server-clock.js';
import { textOf } from '../parts/form-values.js';
import { Time } from '../parts/time.js';

const WITHOUT_ZONE = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)$/;

/** The parameters of the page's address. An empty one counts as none. */
export function useAddress(): Partial<Record<string, string>> {
  const [parameters] = useSearchParams();
  return Object.fromEntries([...parameters].filter(([, value]) => value));
}

/**
 * A time of day that names no zone is the viewer's own. The server says what is wrong with anything
 * else, such as a bare date, which could mean the start of that day or its end.
 */
export function pointIn(form: FormData, name: string): string {
  const text = textOf(form, name);
  const [, date, time] = WITHOUT_ZONE.exec(text) ?? [];
  // Date would take 30 February for a day in March.
  const isReal = date && new Date(`${date}T${time}Z`).toJSON()?.startsWith(date);
  return isReal ? new Date(`${date}T${time}`).toISOString() : withoutAge(text, serverNow());
}

interface PointFieldProps {
  readonly name: string;
  readonly label: string;
  /** With this, the field may be left empty. */
  readonly ifEmpty?: string;
}

export function PointField({ name, label, ifEmpty }: PointFieldProps): ReactNode {
  return (
    <TextInput
      name={name}
      label={label}
      flex="1 1 14rem"
      maw="24rem"
      maxLength={64}
      required={!ifEmpty}
      placeholder={ifEmpty ?? '2026-03-01 09:30, 2h, or a position'}
      defaultValue={useAddress()[name] ?? ''}
    />
  );
}

export function Moment({ position, time }: DiffResponse['to']): ReactNode {
  return (
    <>
      position {position}
      {time && (
        <>
          {' ('}
          <Time at={time} />)
        </>
      )}
    </>
  );
}
