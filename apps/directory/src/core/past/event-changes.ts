import {
  EVENTS,
  hasEffect,
  itemKey,
  overwrittenBy,
  valueChanges,
  type DirectoryEvent,
  type ListItem,
  type ValueChange,
} from '#domain';
import { eventsBackFrom, type LogSource } from './log-events.js';
import { valuesAt } from './past-objects.js';

/** The item that one of the object's lists had under a key at a position. */
export async function itemAt(
  source: LogSource,
  id: string,
  position: number,
  { property, key }: { readonly property: string; readonly key: string },
): Promise<ListItem | undefined> {
  for await (const event of eventsBackFrom(source, id, position)) {
    if (event.blanked) return undefined;
    if (hasEffect(event, 'create')) {
      const lists = event.data as Record<string, readonly ListItem[] | undefined>;
      return lists[property]?.find((item) => itemKey(item) === key);
    }
    if (!hasEffect(event, 'addItem', 'removeItem')) continue;
    if (EVENTS[event.type].property !== property) continue;
    if (hasEffect(event, 'removeItem')) {
      if (event.data.key === key) return undefined;
    } else if (itemKey(event.data.item) === key) return event.data.item;
  }
  return undefined;
}

/**
 * The old and new values of what one event changed, without secrets. The event of a purged person
 * has none, and neither has a purge. A link's value is the id at its other end, and the value of a
 * list such as `replyUrls` is the one item concerned. It reads only the subject's earlier events.
 */
export async function changesOfEvent(
  source: LogSource,
  event: DirectoryEvent,
): Promise<ValueChange[]> {
  if (event.blanked) return [];
  const { subject } = event;
  const before = event.position - 1;
  if (hasEffect(event, 'create')) return valueChanges(undefined, event.data);
  if (hasEffect(event, 'link', 'unlink')) {
    const end = { [EVENTS[event.type].relation]: event.data.id };
    return hasEffect(event, 'link') ? valueChanges({}, end) : valueChanges(end, {});
  }
  if (hasEffect(event, 'assign', 'unassign')) {
    const end = { appRoleAssignment: event.data };
    return hasEffect(event, 'assign') ? valueChanges({}, end) : valueChanges(end, {});
  }
  if (hasEffect(event, 'addItem', 'removeItem')) {
    const { property } = EVENTS[event.type];
    const { data } = event;
    const [key, item] = 'key' in data ? [data.key] : [itemKey(data.item), data.item];
    const old = await itemAt(source, subject, before, { property, key });
    return valueChanges({ [property]: old }, { [property]: item });
  }
  if (hasEffect(event, 'softDelete')) return valueChanges({}, { deletedDateTime: event.time });
  const written = overwrittenBy(event) ?? {};
  return valueChanges(await valuesAt(source, subject, before, Object.keys(written)), written);
}
