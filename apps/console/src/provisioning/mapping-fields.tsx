import { Checkbox, TextInput } from '@mantine/core';
import { useId, type ReactNode } from 'react';
import type { SynchronizationSchemaResponse } from '#schema';
import { textOf, textOrNull } from '../parts/form-values.js';

export type ObjectMapping =
  SynchronizationSchemaResponse['synchronizationRules'][0]['objectMappings'][number];
export type AttributeMapping = ObjectMapping['attributeMappings'][number];

interface MappingFieldsProps {
  readonly of?: AttributeMapping;
  /** The names of the attributes that a source can read. */
  readonly attributes: readonly string[];
}

export function MappingFields({ of, attributes }: MappingFieldsProps): ReactNode {
  const listId = useId();
  return (
    <>
      <TextInput
        name="target"
        label="Attribute at the application"
        placeholder="name.givenName"
        required
        readOnly={of !== undefined}
        defaultValue={of?.targetAttributeName}
      />
      <TextInput
        name="source"
        label="Source"
        description={'An attribute in brackets, a "text", or a function such as ToLower([mail]).'}
        list={listId}
        autoComplete="off"
        required
        defaultValue={of?.source.expression}
      />
      <datalist id={listId}>
        {attributes.map((name) => (
          <option key={name} value={`[${name}]`} />
        ))}
      </datalist>
      <TextInput
        name="defaultValue"
        label="Value if the source is empty"
        defaultValue={of?.defaultValue ?? ''}
      />
      <TextInput
        name="matchingPriority"
        type="number"
        min={1}
        max={100}
        label="Matching order"
        description="Existing accounts are sought by the mappings that have one, from 1 up."
        defaultValue={of?.matchingPriority || ''}
      />
      <Checkbox
        name="onlyOnCreation"
        label="Send it only when the account is created"
        defaultChecked={of?.flowType === 'ObjectAddOnly'}
      />
    </>
  );
}

export function mappingIn(form: FormData): object {
  return {
    targetAttributeName: textOf(form, 'target'),
    source: { expression: textOf(form, 'source') },
    defaultValue: textOrNull(form, 'defaultValue'),
    matchingPriority: Number(textOf(form, 'matchingPriority')),
    flowType: form.has('onlyOnCreation') ? 'ObjectAddOnly' : 'Always',
  };
}
