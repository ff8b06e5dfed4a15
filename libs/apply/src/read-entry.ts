import path from 'node:path';
import { asImage, type Variables } from '#client';
import { Refusal } from '#domain';
import { properName, type Changes, type Field, type Shape } from '#schema';
import {
  asSecret,
  certificateIn,
  decodeText,
  Failure,
  readCertificate,
  readDate,
  readSmallFile,
} from '#terminal';
import type { Place } from './source.js';
import { suggestion } from './suggestion.js';

/** Where `{env: …}` and `{file: …}` lead. An entry that was sent to a server has none. */
export type Surroundings = { readonly folder: string; readonly variables: Variables } | undefined;

export type Mapping = Record<string, unknown>;

const IMAGES = ['bannerLogo', 'logo'];

interface Schema {
  readonly type?: unknown;
  readonly format?: string;
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
}

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Keeps a secret out of the file. */
function fetched(
  value: Mapping,
  { name: property, holder, around }: Context,
  parse = asSecret,
): string {
  if (!around) throw new Failure('Give the value itself. Only a file can have {env} or {file}.');
  const { env, file, ...others } = value;
  const name = env ?? file;
  if (typeof name !== 'string' || (env && file) || Object.keys(others).length > 0) {
    throw new Failure('Give the value itself, {env: NAME} or {file: path}.');
  }
  if (env) {
    const text = around.variables[name];
    if (typeof text === 'string' && text) return text;
    throw new Failure(`The variable ${name} is not set.`);
  }
  const location = path.resolve(around.folder, name);
  if (isCertificate(holder)) return readCertificate(location);
  if (IMAGES.includes(property)) return readSmallFile(location, asImage).toString('base64');
  // A key is in base64, which may be wrapped.
  return readSmallFile(
    location,
    property === 'key' ? (bytes, name) => decodeText(bytes, { name }) : parse,
  );
}

/** XML says itself which encoding it is in. */
async function fetchedMetadata(value: Mapping, context: Context): Promise<string> {
  const { decodeDocument } = await import('#federation');
  return fetched(value, context, (bytes, name) => {
    try {
      return decodeDocument(bytes);
    } catch (error) {
      throw new Failure(`${name} ${(error as Error).message}.`);
    }
  });
}

function isCertificate({ type }: Mapping): boolean {
  return typeof type === 'string' && /^asymmetric/i.test(type);
}

interface Context {
  readonly name: string;
  /** The mapping that the value is in. */
  readonly holder: Mapping;
  readonly place: Place;
  readonly around: Surroundings;
}

/** Its problem is recorded already, on the line of a nested value. */
class Recorded extends Error {}

async function preparedLeaf(
  value: unknown,
  schema: Schema | undefined,
  context: Context,
): Promise<unknown> {
  const { name } = context;
  if (['metadata', 'samlMetadata'].includes(name) && isMapping(value))
    return fetchedMetadata(value, context);
  if (
    ['password', 'key', 'secretText', 'clientSecret', 'token', ...IMAGES].includes(name) &&
    isMapping(value)
  )
    return fetched(value, context);
  if (typeof value !== 'string') return value;
  if (IMAGES.includes(name) && /\.\w+$/.test(value)) {
    throw new Failure('Name the image as {file: path}.');
  }
  const types = [schema?.type].flat();
  if (types.includes('integer') && /^\d+$/.test(value)) return Number(value);
  if (types.includes('number') && /^\d*\.?\d+(e-?\d+)?$/.test(value)) return Number(value);
  if (name === 'key' && value.includes('-----BEGIN')) return certificateIn(value, 'The key');
  return schema?.format === 'date-time' ? readDate(value, name) : value;
}

/** From what people write to what the API takes. */
async function prepared(
  value: unknown,
  schema: Schema | undefined,
  context: Context,
): Promise<unknown> {
  const { items, properties } = schema ?? {};
  const { place } = context;
  if (Array.isArray(value) && items) {
    const list: unknown[] = [];
    for (const [index, item] of value.entries()) {
      list.push(await prepared(item, items, { ...context, place: place.at(index) }));
    }
    return list;
  }
  if (isMapping(value) && properties) {
    const pairs: [string, unknown][] = [];
    for (const [given, item] of Object.entries(value)) {
      const name = properName(properties, given) ?? given;
      const inner = { ...context, name, holder: value, place: place.at(given) };
      pairs.push([given, await prepared(item, properties[name], inner)]);
    }
    return Object.fromEntries(pairs);
  }
  const leaf = await attempt(place, () => preparedLeaf(value, schema, context));
  if (leaf === undefined) throw new Recorded();
  return leaf;
}

/** The directory's messages name a nested property, such as `web.redirectUris[1]`. */
function stepsIn(message: string): (string | number)[] {
  const steps = /roperty '([^']+)'/.exec(message)?.[1]?.match(/[^.[\]]+/g) ?? [];
  return steps.slice(1).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

/** Runs a check, and records what it refuses as a problem. */
export async function attempt<Value>(
  place: Place,
  check: () => Value | Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await check();
  } catch (error) {
    if (error instanceof Recorded) return undefined;
    if (!(error instanceof Refusal || error instanceof Failure)) throw error;
    const message = error.message.replace(/^Invalid value specified for property '(.+?)'/, '$1');
    return place.at(...stepsIn(error.message)).problem(message.replace('an array', 'a list'));
  }
}

function readValue(field: Field, name: string, value: unknown): unknown {
  if (value !== null) return field.read(value, name);
  if (!field.notNull) return null;
  const hint = field.schema.type === 'array' ? ' For an empty list, write [].' : '';
  throw new Failure(`${name} needs a value.${hint}`);
}

/** One mapping of the file. It is undefined if a required property is missing or wrong. */
export async function readEntry<S extends Shape>(
  shape: S,
  noun: string,
  value: unknown,
  place: Place,
  around: Surroundings,
): Promise<Changes<S> | undefined> {
  const needed = Object.keys(shape).filter((name) => shape[name]?.required);
  if (!isMapping(value)) {
    return place.problem(`${noun} must be a mapping, such as "${needed[0] ?? 'displayName'}: …".`);
  }
  const entry: Mapping = {};
  for (const [given, raw] of Object.entries(value)) {
    // JSON has no comments, and YAML needs somewhere to keep its anchors.
    if (given.startsWith('x-')) continue;
    const name = properName(shape, given) ?? given;
    const field = Object.hasOwn(shape, name) ? shape[name] : undefined;
    const here = place.at(given);
    if (!field) {
      const meant = suggestion(shape, given);
      here.problem(`${noun} has no property "${given}".${meant ? ` Did you mean ${meant}?` : ''}`);
    } else if (name in entry) here.problem(`${name} is given twice.`);
    else {
      entry[name] = await attempt(here, async () =>
        readValue(
          field,
          name,
          await prepared(raw, field.schema, { name, holder: value, place: here, around }),
        ),
      );
    }
  }
  for (const name of needed) if (!(name in entry)) place.problem(`${noun} needs ${name}.`);
  return needed.every((name) => entry[name] !== undefined) ? (entry as Changes<S>) : undefined;
}
