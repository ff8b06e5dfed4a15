/** A resource, or one of its complex values. Its keys are always the proper names of attributes. */
export type Values = Record<string, unknown>;

/** An attribute, in the terms of RFC 7643, section 7. */
export interface Attribute {
  readonly name: string;
  readonly description: string;
  readonly type: 'string' | 'boolean' | 'dateTime' | 'reference' | 'binary' | 'complex';
  readonly multiValued?: true;
  readonly required?: true;
  readonly caseExact?: true;
  readonly mutability?: 'readOnly' | 'immutable';
  readonly uniqueness?: 'server';
  readonly canonicalValues?: readonly string[];
  readonly referenceTypes?: readonly string[];
  readonly subAttributes?: readonly Attribute[];
}

export interface ScimSchema {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly attributes: readonly Attribute[];
}

export interface ResourceSchema extends ScimSchema {
  readonly extensions: readonly ScimSchema[];
  /** Its own attributes, the common ones, and each extension as a complex one named by its URN. */
  readonly all: readonly Attribute[];
}

export function attribute(
  name: string,
  description: string,
  traits: Partial<Attribute> = {},
): Attribute {
  return { name, description, type: traits.subAttributes ? 'complex' : 'string', ...traits };
}

const COMMON = [
  attribute('id', "The object's id.", { mutability: 'readOnly' }),
  attribute('externalId', "The client's own id for the object.", { caseExact: true }),
  attribute('meta', 'What the server says of the object.', {
    mutability: 'readOnly',
    subAttributes: [
      attribute('resourceType', 'User or Group.'),
      attribute('created', 'When it was created.', { type: 'dateTime' }),
      attribute('location', 'Its URL.'),
    ],
  }),
];

export function resourceSchema(core: ScimSchema, ...extensions: ScimSchema[]): ResourceSchema {
  const nested = extensions.map(({ id, description, attributes }) =>
    attribute(id, description, { subAttributes: attributes }),
  );
  return { ...core, extensions, all: [...COMMON, ...core.attributes, ...nested] };
}

export function named(among: readonly Attribute[] = [], name: string): Attribute | undefined {
  const wanted = name.toLowerCase();
  return among.find((each) => each.name.toLowerCase() === wanted);
}

/**
 * Returns the attributes along a path such as `name.givenName`, which may begin with a schema's
 * URN. No name of a client's is used as a key unless it has come through here or through `named`.
 */
export function resolve(
  { id, all }: Pick<ResourceSchema, 'id' | 'all'>,
  path: string,
): Attribute[] | undefined {
  const whole = named(all, path);
  if (whole) return [whole];
  const colon = path.lastIndexOf(':');
  const names = path.slice(colon + 1).split('.');
  // Entra leaves the extension's URN out of `manager`.
  const [first = ''] = names;
  const holder = all.find((each) => each.name.includes(':') && named(each.subAttributes, first));
  const urn = colon < 0 ? (holder?.name ?? id) : path.slice(0, colon);
  const steps: Attribute[] = [];
  for (const name of urn.toLowerCase() === id.toLowerCase() ? names : [urn, ...names]) {
    const next = named(steps.length > 0 ? steps.at(-1)?.subAttributes : all, name);
    if (!next) return undefined;
    steps.push(next);
  }
  return steps;
}

export function pathOf(steps: readonly Attribute[]): string {
  return steps.map(({ name }) => name).join('.');
}

export function isValues(value: unknown): value is Values {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a member of one of the protocol's messages, whose names ignore case. */
export function memberOf(message: Values, name: string): unknown {
  const wanted = name.toLowerCase();
  return Object.entries(message).find(([key]) => key.toLowerCase() === wanted)?.[1];
}
