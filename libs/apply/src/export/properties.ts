import type { Properties } from '#client';
import { same } from '#domain';
import { shownValue, type Shape } from '#schema';
import { isMapping } from '../read-entry.js';

/** What a response adds inside a value, and a request does not take. */
const ADDED = ['origin', 'logoUrl'];

/** An item of a list keeps its own empty lists, which it may be required to have. */
function pruned(value: unknown, isInItem = false): unknown {
  if (Array.isArray(value)) {
    return value.length > 0 || isInItem ? value.map((item) => pruned(item, true)) : undefined;
  }
  if (!isMapping(value)) return value ?? undefined;
  const kept = Object.entries(value)
    .map(([name, inner]): [string, unknown] => [name, pruned(inner, isInItem)])
    .filter(([, inner]) => inner !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** The entry without whatever is null or empty. */
export function tidy(entry: object): Properties {
  return (pruned(entry) ?? {}) as Properties;
}

function withoutAdded(value: unknown): unknown {
  const without = (item: unknown): unknown =>
    isMapping(item)
      ? Object.fromEntries(Object.entries(item).filter(([name]) => !ADDED.includes(name)))
      : item;
  return Array.isArray(value) ? value.map(without) : without(value);
}

/** The properties that a request can set, less those that have the value of one that was never set. */
function settings(shape: Shape, object: object): [string, unknown][] {
  return Object.entries(shape).flatMap(([name, field]): [string, unknown][] => {
    if (field.access === 'readOnly' || field.access === 'writeOnly') return [];
    const value = pruned(withoutAdded((object as Properties)[name]));
    const isUnset = value === undefined || same(value, pruned(shownValue(field, undefined)));
    return isUnset ? [] : [[name, value]];
  });
}

/**
 * Splits an object by Graph's own table of its properties, so a property that is added there is
 * either exported or reported, with no change here.
 */
export function propertiesOf(
  object: object,
  graphShape: Shape,
  fileKeys: readonly string[],
): { kept: Properties; lost: string[] } {
  const all = settings(graphShape, object);
  return {
    kept: Object.fromEntries(all.filter(([name]) => fileKeys.includes(name))),
    lost: all.map(([name]) => name).filter((name) => !fileKeys.includes(name)),
  };
}
