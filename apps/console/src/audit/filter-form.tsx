import { Button, Group } from '@mantine/core';
import { useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';

interface FilterFormProps {
  /** Returns the parameters of the page's address. An empty one is left out. */
  readonly read: (form: FormData) => object;
  /** The text on its button. */
  readonly label?: string;
  readonly children: ReactNode;
}

/** Keeps a list's filter in the page's address, where Back and a shared link find it. */
export function FilterForm({ read, label = 'Filter', children }: FilterFormProps): ReactNode {
  const [parameters, setParameters] = useSearchParams();
  const queries = useQueryClient();
  const submit = (form: FormData): void => {
    const given = Object.entries(read(form)).filter(([, value]) => value) as string[][];
    const wanted = new URLSearchParams(given);
    if (String(wanted) === String(parameters)) void queries.invalidateQueries();
    else setParameters(wanted);
  };
  return (
    <form
      key={String(parameters)}
      onSubmit={(event) => {
        event.preventDefault();
        submit(new FormData(event.currentTarget));
      }}
    >
      <Group px="md" py="sm" gap="xs" align="flex-end">
        {children}
        <Button type="submit" variant="default">
          {label}
        </Button>
      </Group>
    </form>
  );
}
