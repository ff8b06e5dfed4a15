import { Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconPlus, IconSearch, IconX } from '@tabler/icons-react';
import { useRef, useState, type ReactNode } from 'react';
import {
  entryInWords,
  FIXED_ENTRIES,
  fold,
  isGuid,
  LIST_KINDS,
  type EntryNames,
  type ListKind,
  type ListName,
  type PolicyOutline,
} from '#domain';
import { useMatches, type Kind } from '../api/matches.js';
import { TYPING_MS } from '../parts/listing.js';
import { useLocations } from './rules.js';

const MOST_OFFERS = 12;
const SEARCHED: Partial<Record<ListKind, readonly Kind[]>> = {
  user: ['user'],
  group: ['group'],
  application: ['servicePrincipal', 'application'],
};

export interface Entry {
  readonly list: ListName;
  readonly value: string;
  readonly name?: string;
}

export interface EntryPickerProps {
  readonly label: string;
  readonly placeholder: string;
  readonly lists: readonly ListName[];
  readonly outline: PolicyOutline;
  readonly names: EntryNames;
  readonly toggle: (entry: Entry) => void;
}

/** Keywords and locations are offered at once, and the rest once something is typed. */
function fixedOffers(list: ListName, text: string, locations: readonly string[][]): Entry[] {
  const kind = LIST_KINDS[list];
  const all = [...Object.entries(FIXED_ENTRIES[kind]), ...(kind === 'location' ? locations : [])];
  const unoffered = list.startsWith('exclude') ? ['All', 'None'] : ['None'];
  return all.flatMap(({ 0: value = '', 1: name = '' }) => {
    const fits = text ? fold(name).includes(fold(text)) : kind === 'location' || !isGuid(value);
    return fits && !unoffered.includes(value) ? { list, value, name } : [];
  });
}

function useOffers(lists: readonly ListName[], typed: string): { offers: Entry[]; status: string } {
  const [text] = useDebouncedValue(typed, TYPING_MS);
  const searchedIn = (list: ListName): readonly Kind[] => SEARCHED[LIST_KINDS[list]] ?? [];
  const { data, error } = useMatches({ kinds: lists.flatMap(searchedIn), text });
  const locations = useLocations().data?.value.map(({ id, displayName }) => [id, displayName]);
  // What matched an earlier text must not be chosen for this one.
  const matches = text === typed ? data : undefined;
  const offers = lists.flatMap((list) => {
    const found = (matches ?? [])
      .filter(({ kind }) => searchedIn(list).includes(kind))
      .map(({ id, appId, userPrincipalName, displayName }) => ({
        list,
        value: appId ?? id,
        name: userPrincipalName ?? displayName ?? id,
      }));
    const all = [...fixedOffers(list, typed, locations ?? []), ...found];
    return [...new Map(all.map((entry) => [entry.value, entry])).values()];
  });
  const settled = offers.length === 0 ? 'Nothing matches.' : '';
  return { offers, status: error?.message ?? (typed && (matches ? settled : 'Searching…')) };
}

/** Edits some of a policy's lists together, such as the users, groups and roles that it includes. */
export function EntryPicker(props: EntryPickerProps): ReactNode {
  const { label, placeholder, lists, outline, names, toggle } = props;
  const [typed, setTyped] = useState('');
  const input = useRef<HTMLInputElement>(null);
  const { offers, status } = useOffers(lists, typed.trim());
  const chosen = lists.flatMap((list) => outline[list].map((value): Entry => ({ list, value })));
  const open = offers.filter(({ list, value }) => !outline[list].includes(value));
  const chip = (entry: Entry, isChosen: boolean): ReactNode => {
    const { list, value, name } = entry;
    const words = entryInWords(list, value, name ? new Map([[value, name]]) : names);
    return (
      <Button
        key={list + value}
        size="compact-sm"
        maw="100%"
        fw={500}
        variant={isChosen ? 'filled' : 'default'}
        leftSection={!isChosen && <IconPlus size={14} aria-hidden />}
        rightSection={isChosen && <IconX size={14} aria-hidden />}
        aria-label={`${isChosen ? 'Remove' : 'Add'} ${words}`}
        onClick={(event) => {
          toggle(entry);
          setTyped('');
          // The button is about to go, and the keyboard would lose its place with it.
          if (event.detail === 0) input.current?.focus();
        }}
      >
        {words}
      </Button>
    );
  };
  return (
    <Stack gap={6} role="group" aria-label={label}>
      <TextInput
        ref={input}
        label={label}
        placeholder={placeholder}
        maxLength={200}
        autoComplete="off"
        leftSection={<IconSearch size={16} />}
        value={typed}
        onChange={(event) => setTyped(event.currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
      />
      <Group gap={6}>
        {chosen.map((entry) => chip(entry, true))}
        {open.slice(0, MOST_OFFERS).map((entry) => chip(entry, false))}
        <Text size="xs" c="dimmed" role="status">
          {status}
        </Text>
      </Group>
    </Stack>
  );
}
