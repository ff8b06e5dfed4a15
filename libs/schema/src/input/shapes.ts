import { isObject } from 'class-validator';
import { invalid } from '#domain';
import type { JsonSchema } from '../json-schema.js';
import {
  badValue,
  shownValue,
  type Changes,
  type Creation,
  type Field,
  type Shape,
} from './fields.js';

export type Use = 'create' | 'update';

const spellings = new WeakMap<object, Map<string, string>>();

/** Property names ignore case, as they do in Graph. */
export function properName(shape: object, given: string): string | undefined {
  let names = spellings.get(shape);
  if (!names) {
    names = new Map(Object.keys(shape).map((name) => [name.toLowerCase(), name]));
    spellings.set(shape, names);
  }
  return names.get(given.toLowerCase());
}

/**
 * Whether a name is one of the OData annotations that only describe a value. SDKs add the type of
 * each object, and send back the context with which it was read.
 */
export function isAnnotation(name: string): boolean {
  return name.endsWith('@odata.type') || name.endsWith('@odata.context');
}

function readShape(shape: Shape, body: unknown, use: Use, parent: string): object {
  if (!isObject(body)) {
    throw parent
      ? badValue(parent, 'it must be an object')
      : invalid('The request body must be a JSON object.');
  }
  const pathOf = (name: string): string => (parent ? `${parent}.${name}` : name);
  const values: Record<string, unknown> = {};
  for (const [given, value] of Object.entries(body)) {
    if (isAnnotation(given)) continue;
    const name = properName(shape, given) ?? given.slice(0, 128);
    const field = Object.hasOwn(shape, name) ? shape[name] : undefined;
    const path = pathOf(name);
    if (!field) throw invalid(`Property '${path}' does not exist or is not supported.`);
    // Clients read a list, change one item and send it all back, with what the server added.
    if (field.access === 'readOnly' && parent) continue;
    // Some serialisers write every property of a new object, with null for those that are not set.
    if (field.access === 'readOnly' && use === 'create' && value === null) continue;
    if (field.access === 'readOnly')
      throw invalid(`Property '${path}' is read-only and cannot be set.`);
    if (field.access === 'createOnly' && use === 'update') {
      throw invalid(`Property '${path}' can be set only on creation.`);
    }
    if (name in values) throw invalid(`Property '${path}' is given twice.`);
    if (value === null && field.notNull) throw badValue(path, 'it cannot be null');
    const isNull = value === null || (value === '' && field.emptyIsNull);
    const read = isNull ? null : field.read(value, path);
    if (field.inert !== 'neutral') values[name] = read;
  }
  if (use === 'update') return values;
  for (const [name, field] of Object.entries(shape)) {
    if (field.required && !(name in values)) throw badValue(pathOf(name), 'a value is required');
  }
  return values;
}

export function readCreation<S extends Shape>(shape: S, body: unknown): Creation<S> {
  return readShape(shape, body, 'create', '') as Creation<S>;
}

export function readChanges<S extends Shape>(shape: S, body: unknown): Changes<S> {
  return readShape(shape, body, 'update', '');
}

export type WithoutNulls<T> = { [Key in keyof T]: Exclude<T[Key], null> };

export function withoutNulls<T extends object>(values: T): WithoutNulls<T> {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value != null),
  ) as WithoutNulls<T>;
}

/** A nested object, which is always given whole. */
export function record<S extends Shape>(shape: S): Field<WithoutNulls<Creation<S>>> {
  return {
    schema: schemaOf(shape, 'create'),
    read: (value, property) =>
      withoutNulls(readShape(shape, value, 'create', property) as Creation<S>),
  };
}

/** A nested object that is given whole, and that a response shows with all of its properties. */
export function complex<S extends Shape>(shape: S): Field<WithoutNulls<Creation<S>>> {
  return { ...record(shape), show: (stored) => stored && filled(shape, stored) };
}

/** Shows each property of an object, whether or not it is stored. */
export function filled(shape: Shape, stored: unknown): object {
  const values = (stored ?? {}) as Readonly<Record<string, unknown>>;
  return Object.fromEntries(
    Object.entries(shape).map(([name, field]) => [name, shownValue(field, values[name])]),
  );
}

/** A nested object, of which a request may change a part. */
export function partial<S extends Shape>(shape: S): Field<Changes<S>> {
  return {
    schema: schemaOf(shape, 'update'),
    read: (value, property) => readShape(shape, value, 'update', property),
  };
}

const HIDDEN: Record<Use, readonly Field['access'][]> = {
  create: ['readOnly'],
  update: ['readOnly', 'createOnly'],
};

export function schemaOf(shape: Shape, use: Use): JsonSchema {
  const fields = Object.entries(shape).filter(([, { access }]) => !HIDDEN[use].includes(access));
  const required = fields.filter(([, field]) => field.required).map(([name]) => name);
  const nullable = ({ schema, notNull }: Field): JsonSchema =>
    notNull || schema.enum || typeof schema.type !== 'string' || schema.type === 'null'
      ? schema
      : { ...schema, type: [schema.type, 'null'] };
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(([name, field]) => [name, nullable(field)])),
    ...(use === 'create' && required.length > 0 && { required }),
  };
}
