import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { textOf } from '../parts/form-values.js';

const MINUTE_MS = 60_000;

/** Times in ISO 8601. */
interface Period {
  readonly since: string | undefined;
  readonly until: string | undefined;
}

/** An address can be edited by hand, so what is no time counts as none. */
function isoTimeOf(text: string | null, laterMs = 0): string | undefined {
  const time = Date.parse(text ?? '');
  return Number.isNaN(time) ? undefined : new Date(time + laterMs).toISOString();
}

function localMinuteOf(iso: string | undefined): string {
  if (!iso) return '';
  const offsetMs = new Date(iso).getTimezoneOffset() * MINUTE_MS;
  return new Date(Date.parse(iso) - offsetMs).toISOString().slice(0, 16);
}

/** The period in the page's address, so that a link to it shows the same in any time zone. */
export function usePeriod(): Period {
  const [parameters] = useSearchParams();
  return { since: isoTimeOf(parameters.get('since')), until: isoTimeOf(parameters.get('until')) };
}

/** It includes all of its last minute. */
export function periodIn(form: FormData): Period {
  return {
    since: isoTimeOf(textOf(form, 'since')),
    until: isoTimeOf(textOf(form, 'until'), MINUTE_MS - 1),
  };
}

export function PeriodFields(): ReactNode {
  const { since, until } = usePeriod();
  const field = { type: 'datetime-local', max: '9999-12-30T23:59', flex: '1 1 13rem' };
  return (
    <>
      <TextInput {...field} name="since" label="From" defaultValue={localMinuteOf(since)} />
      <TextInput {...field} name="until" label="Until" defaultValue={localMinuteOf(until)} />
    </>
  );
}
