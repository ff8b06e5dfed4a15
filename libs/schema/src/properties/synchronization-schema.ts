import { FLOW_TYPES, type FlowType } from '#domain';
import {
  badValue,
  emptyIsNull,
  flag,
  integer,
  list,
  oneOf,
  refine,
  required,
  text,
  type Creation,
  type Field,
} from '../input/fields.js';
import { record } from '../input/shapes.js';

/** Clients read a schema, edit it and send it all back. These parts of it change nothing. */
function ignored(...names: string[]): Record<never, Field> {
  const field: Field = { schema: {}, read: () => undefined, inert: 'neutral' };
  return Object.fromEntries(names.map((name) => [name, field]));
}

const flowTypes = refine(
  text(64),
  'None, or some of Add, Update and Delete, with commas',
  (given) => {
    const names = given.split(',').map((name) => name.trim().toLowerCase());
    const known: FlowType[] = FLOW_TYPES.filter((type) => names.includes(type.toLowerCase()));
    return known.length === names.length || names.join() === 'none' ? known : undefined;
  },
);

const attributeMapping = record({
  targetAttributeName: required(text(256)),
  source: record({
    expression: emptyIsNull(text(512)),
    name: emptyIsNull(text(256)),
    type: oneOf('Attribute', 'Constant', 'Function'),
    ...ignored('parameters'),
  }),
  defaultValue: emptyIsNull(text(256)),
  matchingPriority: integer(0, 100),
  flowType: oneOf('Always', 'ObjectAddOnly'),
  ...ignored('flowBehavior', 'exportMissingReferences'),
});

/** A scoping filter that was ignored would provision people whom it is meant to keep out. */
const noScope: Field<undefined> = {
  schema: { type: 'null', description: 'Scoping filters are not supported.' },
  read(_value, property) {
    throw badValue(
      property,
      'it must be null. Assign a dynamic group in place of a scoping filter',
    );
  },
};

const objectMapping = record({
  sourceObjectName: required(oneOf('User', 'Group')),
  enabled: flag,
  flowTypes,
  attributeMappings: required(list(attributeMapping, 100)),
  scope: noScope,
  ...ignored('name', 'targetObjectName', 'metadata'),
});

export const SYNCHRONIZATION_SCHEMA_PROPERTIES = {
  synchronizationRules: required(
    list(
      record({
        objectMappings: required(list(objectMapping, 2)),
        ...ignored('id', 'name', 'editable', 'priority', 'metadata', 'containerFilter'),
        ...ignored('groupFilter', 'sourceDirectoryName', 'targetDirectoryName'),
      }),
      1,
    ),
  ),
  ...ignored('id', 'version', 'directories'),
};

export type GivenSynchronizationSchema = Creation<typeof SYNCHRONIZATION_SCHEMA_PROPERTIES>;
