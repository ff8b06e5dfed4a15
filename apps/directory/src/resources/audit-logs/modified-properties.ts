import { EVENTS, hasEffect, valueChanges, type DirectoryEvent, type ValueChange } from '#domain';
import type { AuditTargetResponse, DirectoryAuditResponse } from '#schema';
import { changesOfEvent } from '../../core/past/event-changes.js';
import type { Call } from '../../graph/call.js';
import type { Names } from './mentioned.js';
import { targetTypeOf } from './directory-audit.view.js';

type Modified = AuditTargetResponse['modifiedProperties'][number];

/** An old value is looked for among this many of its object's earlier events. */
const MOST_SEARCHED = 20_000;

class SearchedEnough extends Error {}

/** Entra writes every value as a JSON list, which is empty for no value. */
function encoded(value: unknown): string {
  return JSON.stringify([value ?? []].flat());
}

function modifiedOf({ property, oldValue, newValue, hidden }: ValueChange): Modified {
  return {
    displayName: property.charAt(0).toUpperCase() + property.slice(1),
    oldValue: hidden ? null : encoded(oldValue),
    newValue: hidden ? null : encoded(newValue),
  };
}

/** Entra describes a membership on the member, by properties such as `Group.DisplayName`. */
function linkProperties(event: DirectoryEvent, names: Names): Modified[] {
  const { displayName, roleTemplateId } = names.get(event.subject) ?? {};
  const values = { ObjectID: event.subject, DisplayName: displayName, TemplateId: roleTemplateId };
  const isAdded = hasEffect(event, 'link');
  return Object.entries(values).flatMap(([name, value]) => {
    if (!value) return [];
    const text = JSON.stringify(value);
    return {
      displayName: `${targetTypeOf(event.objecttype)}.${name}`,
      oldValue: isAdded ? null : text,
      newValue: isAdded ? text : null,
    };
  });
}

/** What can be said without the earlier events. Null stands for an old value that is unknown. */
function newValuesOf(event: DirectoryEvent): Modified[] {
  const written = hasEffect(event, 'addItem', 'removeItem')
    ? { [EVENTS[event.type].property]: 'item' in event.data ? event.data.item : null }
    : event.data;
  const unknown = Object.fromEntries(Object.keys(written).map((name) => [name, { unknown: true }]));
  return valueChanges(unknown, written).map((each) => ({ ...modifiedOf(each), oldValue: null }));
}

async function modifiedBy(call: Call, event: DirectoryEvent, names: Names): Promise<Modified[]> {
  if (/^(Member|Owner)(Added|Removed)$/.test(event.type)) return linkProperties(event, names);
  let searched = 0;
  const onPage = (events: number): void => {
    call.budget.search(events);
    if ((searched += events) > MOST_SEARCHED) throw new SearchedEnough();
  };
  try {
    const source = { store: call.services.store, log: call.tenantId, onPage };
    return (await changesOfEvent(source, event)).map(modifiedOf);
  } catch (error) {
    if (error instanceof SearchedEnough) return newValuesOf(event);
    throw error;
  }
}

/** Puts the event's old and new values on the entry's first target, where Entra has them. */
export async function withValues(
  call: Call,
  audit: DirectoryAuditResponse,
  event: DirectoryEvent,
  names: Names,
): Promise<DirectoryAuditResponse> {
  const modifiedProperties = await modifiedBy(call, event, names);
  const targetResources = audit.targetResources.map((target, index) =>
    index === 0 ? { ...target, modifiedProperties } : target,
  );
  return { ...audit, targetResources };
}
