import { Checkbox, Group, NativeSelect, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import {
  CLIENT_APP_TYPES,
  CLIENT_WORDS,
  frequencyInWords,
  STATE_WORDS,
  type PolicyOutline,
  type PolicyState,
} from '#domain';
import { choicesOf } from '../parts/choices.js';

export interface OutlineProps {
  readonly outline: PolicyOutline;
  readonly change: (parts: Partial<PolicyOutline>) => void;
}

const GRANT_CHOICES = [
  { value: 'mfa', label: 'Require a second factor' },
  { value: 'block', label: 'Block' },
  { value: 'none', label: 'Allow' },
];
const FREQUENCIES = ['everyTime', '1h', '4h', '8h', '12h', '1d', '7d', '14d', '30d', '90d'];

export function ClientFields({ outline, change }: OutlineProps): ReactNode {
  return (
    <Checkbox.Group
      label="Clients"
      description="With none chosen, it is for any client."
      value={outline.clientAppTypes.includes('all') ? [] : [...outline.clientAppTypes]}
      onChange={(chosen) => change({ clientAppTypes: chosen })}
    >
      <Group mt="xs" gap="sm">
        {CLIENT_APP_TYPES.filter((type) => type !== 'all').map((type) => (
          <Checkbox key={type} value={type} label={CLIENT_WORDS[type]} />
        ))}
      </Group>
    </Checkbox.Group>
  );
}

export function ControlFields({ outline, change }: OutlineProps): ReactNode {
  const { grant, signInFrequency, state } = outline;
  const frequencies = [...new Set([...FREQUENCIES, signInFrequency ?? []].flat())];
  return (
    <Stack gap="sm">
      <NativeSelect
        label="Access"
        data={GRANT_CHOICES}
        value={grant}
        onChange={(event) => change({ grant: event.currentTarget.value as typeof grant })}
      />
      <NativeSelect
        label="Sign-in frequency"
        data={[
          { value: '', label: 'As for any session' },
          ...frequencies.map((value) => ({ value, label: `Sign in ${frequencyInWords(value)}` })),
        ]}
        value={signInFrequency ?? ''}
        onChange={(event) => change({ signInFrequency: event.currentTarget.value || null })}
      />
      <NativeSelect
        label="State"
        description="Report-only asks nothing of anyone, and notes on each sign-in what it would have done."
        data={choicesOf(STATE_WORDS)}
        value={state}
        onChange={(event) => change({ state: event.currentTarget.value as PolicyState })}
      />
    </Stack>
  );
}
