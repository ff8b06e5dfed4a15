import { evolveObject, hasEffect, merged, overwrittenBy, type DirectoryObject } from '#domain';
import { eachEvent, eventsBackFrom, type LogSource } from './log-events.js';

/**
 * The values that these properties had at a position, with null for none. It reads the object's
 * events backwards only until it has met them all. Lists with events for their items are not covered.
 */
export async function valuesAt(
  source: LogSource,
  id: string,
  position: number,
  properties: Iterable<string>,
): Promise<Record<string, unknown>> {
  const open = new Set(properties);
  const values: Record<string, unknown> = {};
  if (open.size === 0) return values;
  for await (const event of eventsBackFrom(source, id, position)) {
    const isFirst = hasEffect(event, 'create');
    const written: Record<string, unknown> | undefined = isFirst
      ? { ...evolveObject(undefined, event) }
      : overwrittenBy(event);
    for (const name of written ? open : []) {
      if (!isFirst && written?.[name] === undefined) continue;
      values[name] = written?.[name] ?? null;
      open.delete(name);
    }
    if (open.size === 0) break;
  }
  return values;
}

async function replayed(
  source: LogSource,
  objectId: string,
  position: number,
): Promise<DirectoryObject | undefined> {
  let object: DirectoryObject | undefined;
  for await (const event of eachEvent(source, { objectId, before: position + 1 })) {
    if (event.blanked) return undefined;
    object = evolveObject(object, event);
  }
  return object;
}

/**
 * An object as it was at a position, secrets included. A person who has since been purged never
 * existed. `current` must have been read before this call, so that no event between them is missed.
 */
export async function objectAt(
  source: LogSource,
  id: string,
  position: number,
  current: DirectoryObject | undefined,
): Promise<DirectoryObject | undefined> {
  if (!current) return replayed(source, id, position);
  const changed = new Set<string>();
  for await (const event of eachEvent(source, { objectId: id, after: position })) {
    if (event.blanked) return undefined;
    if (hasEffect(event, 'create', 'purge', 'addItem', 'removeItem')) {
      return replayed(source, id, position);
    }
    for (const name of Object.keys(overwrittenBy(event) ?? {})) changed.add(name);
  }
  if (changed.size === 0) return current;
  return merged(current, await valuesAt(source, id, position, changed));
}
