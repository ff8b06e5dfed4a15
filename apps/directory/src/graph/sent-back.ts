import {
  isAnnotation,
  properName,
  readChanges,
  shownProperties,
  type Changes,
  type JsonSchema,
  type Shape,
} from '#schema';
import type { Values } from './selector.js';

function isValues(value: unknown): value is Values {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Each SDK writes a time in its own way, and Go's drops the fraction of a second. */
function isSameTime(given: string, shown: string): boolean {
  const [time, exact] = [Date.parse(given), Date.parse(shown)];
  return time === exact || time === Math.floor(exact / 1000) * 1000;
}

/** Whether a client could have made `given` by reading `shown` and writing it out again. */
function isSame(given: unknown, shown: unknown, schema: JsonSchema = {}): boolean {
  if (typeof given === 'string' && typeof shown === 'string' && given !== shown) {
    if (schema.format === 'uuid') return given.toLowerCase() === shown.toLowerCase();
    return schema.format === 'date-time' && isSameTime(given, shown);
  }
  if (Array.isArray(given) && Array.isArray(shown)) {
    const items = schema.items as JsonSchema | undefined;
    return given.length === shown.length && given.every((v, at) => isSame(v, shown[at], items));
  }
  if (isValues(given) && isValues(shown)) {
    const schemas = schema.properties as Readonly<Record<string, JsonSchema>> | undefined;
    return (
      Object.keys(given).every((name) => isAnnotation(name) || Object.hasOwn(shown, name)) &&
      // SDKs leave out the properties that are null.
      Object.keys(shown).every((name) => isSame(given[name] ?? null, shown[name], schemas?.[name]))
    );
  }
  return given === (shown ?? null);
}

/** Whether the property is one that a response may hold, but that no update may write. */
function comesFromRead(shape: Shape, given: string, value: unknown): boolean {
  const { access, notNull } = shape[properName(shape, given) ?? ''] ?? {};
  return access ? access !== 'writeOnly' : value === null && notNull === true;
}

/**
 * Reads the body of a PATCH. Clients often read an object, change a part, and send the whole of it
 * back. In such a body, a value that is still as `readShown` gives it is no write.
 */
export async function readUpdate<S extends Shape>(
  shape: S,
  body: unknown,
  readShown: () => Promise<object>,
): Promise<Changes<S>> {
  const entries = isValues(body) ? Object.entries(body) : [];
  if (!entries.some(([name, value]) => comesFromRead(shape, name, value))) {
    return readChanges(shape, body);
  }
  const shown = (await readShown()) as Values;
  const schemas = shownProperties(shape);
  const changed = entries.filter(([given, value]) => {
    const name = properName(schemas, given);
    return name === undefined || !isSame(value, shown[name], schemas[name]);
  });
  return readChanges(shape, Object.fromEntries(changed));
}
