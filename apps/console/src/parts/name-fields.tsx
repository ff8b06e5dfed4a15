import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { textOf, textOrNull } from './form-values.js';

interface Described {
  readonly displayName: string | null;
  readonly description: string | null;
}

export function NameFields({ of }: { of?: Described }): ReactNode {
  return (
    <>
      <TextInput
        name="displayName"
        label="Name"
        required
        defaultValue={of?.displayName ?? ''}
        data-autofocus
      />
      <TextInput name="description" label="Description" defaultValue={of?.description ?? ''} />
    </>
  );
}

export function nameIn(form: FormData): Described & { displayName: string } {
  return { displayName: textOf(form, 'displayName'), description: textOrNull(form, 'description') };
}
