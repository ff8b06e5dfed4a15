import { Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState, type ReactNode } from 'react';
import { useMatches, type Kind } from '../api/matches.js';
import { TYPING_MS } from './listing.js';
import { inWords } from './wording.js';

interface Choice {
  readonly value: string;
  readonly label: string;
}

const KINDS: readonly Kind[] = ['user', 'group', 'servicePrincipal'];

/** Puts the id of a user, group or service principal in the form, as `objectId`. */
export function ObjectPicker(): ReactNode {
  const [typed, setTyped] = useState('');
  const [chosen, setChosen] = useState<Choice>();
  const [text] = useDebouncedValue(typed === chosen?.label ? '' : typed.trim(), TYPING_MS);
  const { matches, error, isFetching } = useMatches(KINDS, text);
  const choices = matches.map(({ kind, id, displayName, userPrincipalName }) => ({
    value: id,
    label: `${displayName} (${userPrincipalName ?? inWords(kind).toLowerCase()})`,
  }));
  const others = choices.filter(({ value }) => value !== chosen?.value);
  const idle = text ? 'Nothing matches.' : undefined;
  return (
    <Select
      name="objectId"
      label="User, group or service principal"
      placeholder="Type a name"
      required
      searchable
      data-autofocus
      data={chosen ? [chosen, ...others] : others}
      // The server has done the matching.
      filter={({ options }) => options}
      value={chosen?.value ?? null}
      onChange={(_value, choice) => setChosen(choice ?? undefined)}
      searchValue={typed}
      onSearchChange={setTyped}
      nothingFoundMessage={isFetching ? 'Searching…' : idle}
      error={error?.message}
    />
  );
}
