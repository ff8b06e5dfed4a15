// `$select` for a response that is worked out whole, and is no stored object of a resource.
import type { JsonSchema } from '#schema';
import type { Call } from './call.js';
import { readSelect } from './read-presentation.js';

export type Values = Readonly<Record<string, unknown>>;

/** `$select` may leave out any property, so none is required. */
export function selectable({ required, ...response }: JsonSchema): JsonSchema {
  return response;
}

/** Returns a function that keeps an object's annotations and the properties that the call selects. */
export function selector(
  call: Call,
  graphType: string,
  response: JsonSchema,
): (shown: object) => Values {
  const properties = response.properties as object;
  const names = readSelect(call.options.get('$select'), [{ graphType, properties }]);
  const isKept = (name: string): boolean => !names || name.includes('@') || names.includes(name);
  return (shown) => Object.fromEntries(Object.entries(shown).filter(([name]) => isKept(name)));
}
