import { Button, Checkbox, Group, NativeSelect, SimpleGrid, Stack, TextInput } from '@mantine/core';
import { useState, type FormEvent, type ReactNode } from 'react';
import { CLIENT_APP_TYPES, CLIENT_WORDS } from '#domain';
import type { Kind, Match } from '../api/matches.js';
import { Failure } from '../parts/loaded.js';
import { ObjectPicker } from '../parts/object-picker.js';

/** It lies in the page's address, so that Back returns to it and a link shares it. */
export type Question = Partial<Record<'user' | 'app' | 'action' | 'ip' | 'client', string>>;

const CLIENTS = CLIENT_APP_TYPES.filter((type) => type !== 'all').map((value) => ({
  value,
  label: CLIENT_WORDS[value],
}));

interface ChoiceProps {
  readonly label: string;
  readonly kinds: readonly Kind[];
  /** The name of what is chosen, if something is. */
  readonly chosen: string | undefined;
  readonly choose: (match?: Match) => void;
}

function Choice({ label, kinds, chosen, choose }: ChoiceProps): ReactNode {
  const [isPicking, setPicking] = useState(chosen === undefined);
  if (isPicking) {
    // The pickers' radio buttons share a name, so each picker needs a form of its own.
    return (
      <Stack component="form" gap="xs" onSubmit={(event) => event.preventDefault()}>
        <ObjectPicker label={label} kinds={kinds} onPick={choose} givesAppId={kinds.length > 1} />
      </Stack>
    );
  }
  const clear = (): void => {
    choose();
    setPicking(true);
  };
  return (
    <Group gap="xs" align="flex-end" wrap="nowrap" style={{ alignSelf: 'start' }}>
      <TextInput label={label} value={chosen} readOnly flex={1} />
      <Button variant="default" aria-label={`Change the ${label.toLowerCase()}`} onClick={clear}>
        Change
      </Button>
    </Group>
  );
}

interface WhatIfFormProps {
  readonly asked: Question;
  readonly nameOf: (id: string | undefined) => string | undefined;
  readonly ask: (question: Question) => void;
}

export function WhatIfForm({ asked, nameOf, ask }: WhatIfFormProps): ReactNode {
  const [question, setQuestion] = useState(asked);
  const [error, setError] = useState<Error>();
  const { user, app, action, ip = '', client = 'browser' } = question;
  const change = (parts: Question): void => setQuestion({ ...question, ...parts });
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    setError(undefined);
    if (user && (action ?? app))
      return ask({ user, app: action ? undefined : app, action, ip: ip.trim(), client });
    const lacking = user ? 'an application' : 'a user';
    setError(new Error(`Type the name of ${lacking}, and choose one of the matches.`));
  };
  return (
    <Stack gap="sm">
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <Choice
          label="User"
          kinds={['user']}
          chosen={nameOf(user)}
          choose={(match) => change({ user: match?.id })}
        />
        {!action && (
          <Choice
            label="Application"
            kinds={['servicePrincipal', 'application']}
            chosen={nameOf(app)}
            choose={(match) => change({ app: match?.appId })}
          />
        )}
      </SimpleGrid>
      <Stack component="form" gap="sm" onSubmit={submit}>
        <Checkbox
          label="The user is registering a method, and not opening an application"
          checked={action !== undefined}
          onChange={(event) =>
            change({ action: event.currentTarget.checked ? 'register' : undefined })
          }
        />
        <SimpleGrid cols={{ base: 1, sm: 2 }}>
          <TextInput
            label="IP address"
            placeholder="192.0.2.7"
            value={ip}
            onChange={(event) => change({ ip: event.currentTarget.value })}
          />
          <NativeSelect
            label="Client"
            data={CLIENTS}
            value={client}
            onChange={(event) => change({ client: event.currentTarget.value })}
          />
        </SimpleGrid>
        {error && <Failure error={error} />}
        <Button type="submit" mr="auto">
          Evaluate
        </Button>
      </Stack>
    </Stack>
  );
}
