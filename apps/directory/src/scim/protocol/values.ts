import { text } from '#schema';
import { isValues, named, type Attribute, type Values } from './attribute.js';
import { ScimError } from './scim-error.js';

const MOST_ITEMS = 50;
const ANY_TEXT = text(4096);

function badValue({ name }: Attribute, expectation: string): ScimError {
  return new ScimError('invalidValue', `The attribute '${name}' must be ${expectation}.`);
}

export function messageOf(body: unknown): Values {
  if (isValues(body)) return body;
  throw new ScimError('invalidSyntax', 'The request body must be a JSON object.');
}

/** Entra sends a boolean as the text "True" or "False". */
export function booleanOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  return typeof value === 'string' && /^(true|false)$/i.test(value) ? /^t/i.test(value) : undefined;
}

/** Entra sends a manager as a bare id, or as a list of one. */
export function complexOf(attribute: Attribute, given: unknown): Values {
  const value: unknown = Array.isArray(given) && given.length === 1 ? given[0] : given;
  if (isValues(value)) return value;
  if (typeof value === 'string' && named(attribute.subAttributes, 'value')) return { value };
  throw badValue(attribute, 'an object');
}

/** Reads a single value, or one item of a list. */
export function readItem(attribute: Attribute, value: unknown): unknown {
  if (value == null) return undefined;
  if (attribute.subAttributes) {
    const values = readValues(attribute.subAttributes, complexOf(attribute, value));
    return Object.keys(values).length > 0 ? values : undefined;
  }
  if (attribute.type === 'boolean') {
    const flag = booleanOf(value);
    if (flag === undefined) throw badValue(attribute, 'true or false');
    return flag;
  }
  if (typeof value !== 'string') throw badValue(attribute, 'a string');
  return /^ {0,64}$/.test(value) ? value : ANY_TEXT.read(value, attribute.name);
}

export function checkLength(attribute: Attribute, items: readonly unknown[]): void {
  if (items.length > MOST_ITEMS) throw badValue(attribute, `a list of at most ${MOST_ITEMS} items`);
}

/** Null, an empty list and an empty object all give undefined. */
export function readValue(attribute: Attribute, value: unknown): unknown {
  if (!attribute.multiValued) return readItem(attribute, value);
  const given = [value].flat();
  checkLength(attribute, given);
  const items = given.flatMap((item) => readItem(attribute, item) ?? []);
  return items.length > 0 ? items : undefined;
}

/** Keeps the attributes that a client may write. As RFC 7644 allows, any others are ignored. */
export function readValues(attributes: readonly Attribute[], given: Values): Values {
  const values: Values = {};
  for (const [name, value] of Object.entries(given)) {
    const attribute = named(attributes, name);
    if (!attribute || attribute.mutability === 'readOnly') continue;
    const read = readValue(attribute, value);
    if (read !== undefined) values[attribute.name] = read;
  }
  return values;
}

/** Returns the text, unless it is missing or blank. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value.trim() !== '' ? value : undefined;
}

export function requiredText(values: Values, name: string): string {
  const value = textOf(values[name]);
  if (value === undefined)
    throw new ScimError('invalidValue', `The attribute '${name}' is required.`);
  return value;
}

/** Returns a copy without the members that have no value. */
export function pruned(values: Values): Values {
  const tidy = (value: unknown): unknown => {
    const inner = Array.isArray(value)
      ? value.flatMap((item) => tidy(item) ?? [])
      : isValues(value) && pruned(value);
    if (!inner) return value ?? undefined;
    return Object.keys(inner).length > 0 ? inner : undefined;
  };
  const entries = Object.entries(values).map(([name, value]) => [name, tidy(value)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
