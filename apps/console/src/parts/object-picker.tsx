import { Radio, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { useMatches, type Kind } from '../api/matches.js';
import { textOf } from './form-values.js';
import { TYPING_MS } from './listing.js';
import { inWords } from './wording.js';

const KINDS: readonly Kind[] = ['user', 'group', 'servicePrincipal'];

export function ObjectPicker(): ReactNode {
  const [typed, setTyped] = useState('');
  const [text] = useDebouncedValue(typed.trim(), TYPING_MS);
  const { matches, error, isFetching } = useMatches(KINDS, text);
  const settled = matches.length > 0 ? 'The first few that match:' : 'Nothing matches.';
  return (
    <>
      <TextInput
        label="User, group or service principal"
        placeholder="Name or id"
        maxLength={200}
        autoComplete="off"
        leftSection={<IconSearch size={16} />}
        data-autofocus
        value={typed}
        onChange={(event) => setTyped(event.currentTarget.value)}
        error={error?.message}
      />
      <Text size="xs" c="dimmed" role="status">
        {text && (isFetching ? 'Searching…' : settled)}
      </Text>
      <Stack gap="xs" role="radiogroup" aria-label="Matches">
        {matches.map(({ kind, id, displayName, userPrincipalName }) => (
          <Radio
            key={id}
            name="objectId"
            value={id}
            label={displayName}
            description={userPrincipalName ?? inWords(kind)}
          />
        ))}
      </Stack>
    </>
  );
}

/** The id of the object that was picked. */
export function pickedIn(form: FormData): string {
  const id = textOf(form, 'objectId');
  if (!id) throw new Error('Type a name, and choose one of the matches.');
  return id;
}
