import type { Field, Shape, ValueOf } from '../input/fields.js';
import { filled } from '../input/shapes.js';
import { schema, type JsonSchema, type Schema, type TypeOf } from '../json-schema.js';

// A Graph resource is described by its table of fields. `ShownValue` gives the type that a field has
// in a response, and `shownSchema` gives its JSON Schema by the same rules, in the same order.

type ShownValue<F> = F extends { shown: infer Shown }
  ? TypeOf<Shown>
  : F extends { access: 'writeOnly' }
    ? null
    : ValueOf<F> extends readonly (infer Item)[]
      ? readonly Item[]
      : F extends { notNull: true }
        ? ValueOf<F>
        : ValueOf<F> | null;

/** A resource with all of its properties. `$select` and a resource's defaults leave some out. */
export type Shown<S extends Shape> = {
  readonly [Name in keyof S as Exclude<Name, `${string}@odata.bind`>]: ShownValue<S[Name]>;
};

type Properties = Readonly<Record<string, JsonSchema>>;

/** Keeps the form of a value, and drops its limits. */
function withoutLimits({ type, format, enum: choices, items, properties }: JsonSchema): JsonSchema {
  const inner = Object.entries((properties ?? {}) as Properties);
  return {
    type,
    format,
    enum: choices,
    items: items && withoutLimits(items as JsonSchema),
    properties: properties && Object.fromEntries(inner.map(([n, s]) => [n, withoutLimits(s)])),
  };
}

function shownSchema(
  { schema: given, shown, access, notNull, inert }: Field,
  keepLimits: boolean,
): JsonSchema {
  if (shown) return shown;
  if (access === 'writeOnly') return { type: 'null' };
  const note = inert && { description: given.description };
  const plain = keepLimits ? given : { ...withoutLimits(given), ...note };
  return given.type === 'array' || notNull ? plain : schema.orNull(plain);
}

/** A stored value may have come from DirSync or the server, so a request's limits need not hold. */
export function shownProperties(shape: Shape, { keepLimits = false } = {}): Properties {
  const fields = Object.entries(shape).filter(([name]) => !name.endsWith('@odata.bind'));
  return Object.fromEntries(fields.map(([name, field]) => [name, shownSchema(field, keepLimits)]));
}

/** For an object that only requests write, and whose response always has every property. */
export function shownWhole<S extends Shape>(shape: S): Schema<Shown<S>> {
  return schema.object(shownProperties(shape, { keepLimits: true })) as JsonSchema;
}

/** Returns the response that `shownWhole` describes. */
export function showWhole<S extends Shape>(shape: S, stored: object): Shown<S> {
  return filled(shape, stored) as Shown<S>;
}
