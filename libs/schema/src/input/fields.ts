import {
  arrayMaxSize,
  isArray,
  isBoolean,
  isInt,
  isObject,
  isString,
  max,
  maxLength,
  min,
} from 'class-validator';
import { invalid } from '#domain';
import type { JsonSchema, Schema } from '../json-schema.js';

/** One kind of value in a request: how to check it, and how OpenAPI describes it. */
export interface Field<Value = unknown> {
  readonly schema: JsonSchema;
  /** Returns the value in its stored form, or refuses it, naming the property. */
  readonly read: (value: unknown, property: string) => Value;
  /** It must be given on creation. */
  readonly required?: true;
  /** It may be left out, but never cleared. */
  readonly notNull?: true;
  /** An empty text counts as null. */
  readonly emptyIsNull?: true;
  readonly access?: 'readOnly' | 'createOnly' | 'writeOnly';
  /** Its form in a response, if that is not the form in which a request gives it. */
  readonly shown?: JsonSchema;
  /** Turns the stored value, which may be absent, into the one that a response has. */
  readonly show?: (stored: unknown) => unknown;
  /** A response has it only if `$select` names it. */
  readonly selectedOnly?: true;
  /** Tenantry lacks the feature behind it, and treats it in one of the ways in inert.ts. */
  readonly inert?: 'noEffect' | 'neutral' | 'constant';
}

export type Shape = Readonly<Record<string, Field>>;

export type ValueOf<F> = F extends Field<infer Value> ? Value : never;
type Given<F> = F extends { notNull: true } ? ValueOf<F> : ValueOf<F> | null;
type Writable<S> = {
  [Key in keyof S]: S[Key] extends { access: 'readOnly' } | { inert: 'neutral' } ? never : Key;
}[keyof S];
type RequiredKeys<S> = {
  [Key in keyof S]: S[Key] extends { required: true } ? Key : never;
}[keyof S];

export type Changes<S extends Shape> = { [Key in Writable<S>]?: Given<S[Key]> };
export type Creation<S extends Shape> = Changes<S> & { [Key in RequiredKeys<S>]: ValueOf<S[Key]> };

export function badValue(property: string, expectation: string): Error {
  return invalid(`Invalid value specified for property '${property}': ${expectation}.`);
}

export function required<F extends Field>(field: F): F & { required: true; notNull: true } {
  return { ...field, required: true, notNull: true };
}

export function notNull<F extends Field>(field: F): F & { notNull: true } {
  return { ...field, notNull: true };
}

/** For an optional text that Terraform's provider sends empty when it is not set. */
export function emptyIsNull<F extends Field>(field: F): F {
  return { ...field, emptyIsNull: true };
}

export function readOnly<F extends Field>(field: F): F & { access: 'readOnly' } {
  return { ...field, access: 'readOnly' };
}

export function createOnly<F extends Field>(field: F): F & { access: 'createOnly' } {
  return { ...field, access: 'createOnly' };
}

export function writeOnly<F extends Field>(field: F): F & { access: 'writeOnly' } {
  return { ...field, access: 'writeOnly' };
}

export function selectedOnly<F extends Field>(field: F): F {
  return { ...field, selectedOnly: true };
}

/** A property with no value is shown as an empty list or as null. */
export function shownValue({ access, show, schema }: Field, stored: unknown): unknown {
  const value = access === 'writeOnly' ? null : show ? show(stored) : stored;
  return value ?? (schema.type === 'array' ? [] : null);
}

/** Narrows a field. `convert` returns nothing for a value that doesn't meet the expectation. */
export function refine<From, To>(
  field: Field<From>,
  expectation: string,
  convert: (value: From) => To | undefined,
  schema: JsonSchema = {},
): Field<To> {
  return {
    schema: { ...field.schema, description: `Must be ${expectation}.`, ...schema },
    read(value, property) {
      const converted = convert(field.read(value, property));
      if (converted === undefined) throw badValue(property, `it must be ${expectation}`);
      return converted;
    },
  };
}

/** XML cannot hold these characters, or its parsers disagree on them. */
const UNSAFE_CHARACTER = /(?![\t\r\n])[\p{Cc}\p{Cs}\u2028\u2029\uFFFE\uFFFF]/u;

export function text(longest: number): Field<string> {
  return {
    schema: { type: 'string', minLength: 1, maxLength: longest },
    read(value, property) {
      if (!isString(value)) throw badValue(property, 'it must be a string');
      // class-validator does not count variation selectors, so UTF-16 code units are bounded too.
      if (value.length > longest * 2 || !maxLength(value, longest)) {
        throw badValue(property, `it is longer than the limit of ${longest} characters`);
      }
      const unsafe = UNSAFE_CHARACTER.exec(value)?.[0].charCodeAt(0);
      if (unsafe !== undefined) {
        const code = unsafe.toString(16).toUpperCase().padStart(4, '0');
        throw badValue(property, `it holds the character U+${code}, which is not allowed`);
      }
      if (value.trim() === '') throw badValue(property, 'it is empty');
      return value;
    },
  };
}

export const flag: Field<boolean> = {
  schema: { type: 'boolean' },
  read(value, property) {
    if (!isBoolean(value)) throw badValue(property, 'it must be true or false');
    return value;
  },
};

export function integer(least: number, most: number): Field<number> {
  return {
    schema: { type: 'integer', minimum: least, maximum: most },
    read(value, property) {
      if (isInt(value) && min(value, least) && max(value, most)) return value as number;
      throw badValue(property, `it must be a whole number from ${least} to ${most}`);
    },
  };
}

export function oneOf<const Choice extends string>(...choices: readonly Choice[]): Field<Choice> {
  const match = (value: string): Choice | undefined =>
    choices.find((choice) => choice.toLowerCase() === value.toLowerCase());
  return refine(text(256), `one of ${choices.join(', ')}`, match, { enum: choices });
}

export function list<Item>(item: Field<Item>, most: number): Field<Item[]> & { notNull: true } {
  return {
    notNull: true,
    schema: { type: 'array', items: item.schema, maxItems: most },
    ...(item.show && {
      show: (stored) => (stored as unknown[] | undefined)?.map((each) => shownValue(item, each)),
    }),
    read(value, property) {
      if (!isArray(value)) throw badValue(property, 'it must be an array');
      if (!arrayMaxSize(value, most))
        throw badValue(property, `it has more than the limit of ${most} items`);
      return value.map((each: unknown, index) => item.read(each, `${property}[${index}]`));
    },
  };
}

/** An object whose property names are data. */
export function dictionary<Value>(
  key: Field<string>,
  item: Field<Value>,
  most: number,
): Field<Record<string, Value>> {
  return {
    schema: { type: 'object', additionalProperties: item.schema, maxProperties: most },
    read(value, property) {
      if (!isObject(value)) throw badValue(property, 'it must be an object');
      const entries = Object.entries(value);
      if (entries.length > most)
        throw badValue(property, `it has more than the limit of ${most} entries`);
      return Object.fromEntries(
        entries.map(([name, each]) => [key.read(name, property), item.read(each, property)]),
      );
    },
  };
}

export function shownAs<F extends Field, Value>(
  field: F,
  shown: Schema<Value>,
): F & { shown: Schema<Value> } {
  return { ...field, shown };
}

/** A property that only the server writes. It is never read from a request. */
export function described<Value>(schema: Schema<Value>): Field<Value> & { access: 'readOnly' } {
  return { schema, access: 'readOnly', read: (value) => value as Value };
}
