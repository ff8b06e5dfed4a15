import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { MOST_REVIEWED_DAYS } from '#domain';

/** The number of days in the page's address. The server refuses one that is out of range. */
export function useDays(usual: number): string {
  return useSearchParams()[0].get('days') ?? String(usual);
}

export function DaysField({ label, days }: { label: string; days: string }): ReactNode {
  return (
    <TextInput
      type="number"
      name="days"
      label={label}
      min={1}
      max={MOST_REVIEWED_DAYS}
      defaultValue={days}
    />
  );
}
