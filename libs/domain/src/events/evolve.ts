import type { AppRoleAssignment } from '../model/applications.js';
import { uniqueNamesOf } from '../model/names.js';
import type { DirectoryObject } from '../model/objects.js';
import type { Link } from '../model/stored.js';
import type { EventDefinition } from './catalogue.js';
import { definitionOf, type DirectoryEvent } from './event.js';

/** A change to a log's current state, in terms that every store understands. */
export type Change =
  | { readonly kind: 'put'; readonly object: DirectoryObject }
  | { readonly kind: 'delete'; readonly id: string }
  | { readonly kind: 'link' | 'unlink'; readonly link: Link }
  /** Removes every link that starts at the object. */
  | { readonly kind: 'unlinkAll'; readonly from: string }
  | { readonly kind: 'claim'; readonly name: string; readonly id: string }
  | { readonly kind: 'release'; readonly name: string }
  /** Empties the `data` of every event on the object, and marks them `blanked`. */
  | { readonly kind: 'blankEvents'; readonly id: string };

type Properties = Readonly<Record<string, unknown>>;

/** What identifies an item in one of a principal's or an application's lists. */
export function itemKey(item: unknown): string {
  if (typeof item === 'string') return item;
  const identified = item as { keyId: string } | { id: string };
  return 'keyId' in identified ? identified.keyId : identified.id;
}

function merged(current: Properties, changes: Properties): Properties {
  const next: Record<string, unknown> = {};
  for (const [name, value] of Object.entries({ ...current, ...changes })) {
    if (value != null) next[name] = value;
  }
  return next;
}

function changedProperties(
  current: Properties,
  { data, time }: DirectoryEvent,
  effect: EventDefinition,
): Properties | undefined {
  switch (effect.kind) {
    case 'merge':
      return data;
    case 'addItem': {
      // An item that is there already is replaced where it stands.
      const items = current[effect.property] as unknown[];
      const index = items.findIndex((item) => itemKey(item) === itemKey(data.item));
      return {
        [effect.property]: index < 0 ? [...items, data.item] : items.with(index, data.item),
      };
    }
    case 'removeItem': {
      const items = current[effect.property] as unknown[];
      return { [effect.property]: items.filter((item) => itemKey(item) !== data.key) };
    }
    case 'softDelete':
      return { deletedDateTime: time, references: data.references };
    case 'restore':
      return { deletedDateTime: null, references: null };
    default:
      return undefined;
  }
}

/** The event's subject after it; the same object if it is untouched. Projections use this too. */
export function evolveObject(
  current: DirectoryObject | undefined,
  event: DirectoryEvent,
): DirectoryObject | undefined {
  const effect = definitionOf(event);
  const sessions = effect.endsSessions && {
    sessionStamp: event.id,
    signInSessionsValidFromDateTime: event.time,
  };
  if (effect.kind === 'create') {
    const identity = { objectType: event.objecttype, id: event.subject };
    const created = merged(event.data, { ...identity, createdDateTime: event.time, ...sessions });
    return created as unknown as DirectoryObject;
  }
  if (!current) throw new Error(`${event.type} names ${event.subject}, which does not exist.`);
  if (effect.kind === 'purge') return undefined;
  const properties = current as unknown as Properties;
  const changes = changedProperties(properties, event, effect);
  if (!changes) return current;
  return merged(properties, { ...changes, ...sessions }) as unknown as DirectoryObject;
}

function objectChanges(
  id: string,
  before: DirectoryObject | undefined,
  after: DirectoryObject | undefined,
): Change[] {
  const held = uniqueNamesOf(before);
  const wanted = uniqueNamesOf(after);
  return [
    after ? { kind: 'put', object: after } : { kind: 'delete', id },
    ...held
      .filter((name) => !wanted.includes(name))
      .map((name): Change => ({ kind: 'release', name })),
    ...wanted
      .filter((name) => !held.includes(name))
      .map((name): Change => ({ kind: 'claim', name, id })),
  ];
}

export function assignmentOf({ data, subject, time }: DirectoryEvent): AppRoleAssignment {
  const identity = { objectType: 'appRoleAssignment', resourceId: subject, createdDateTime: time };
  return { ...data, ...identity } as AppRoleAssignment;
}

function assignmentChanges(event: DirectoryEvent, assigned: boolean): Change[] {
  const assignment = assignmentOf(event);
  const { id, resourceId, principalId } = assignment;
  const kind = assigned ? 'link' : 'unlink';
  return [
    ...objectChanges(id, assigned ? undefined : assignment, assigned ? assignment : undefined),
    { kind, link: { relation: 'assignment', from: resourceId, to: id } },
    { kind, link: { relation: 'grant', from: principalId, to: id } },
  ];
}

/** The one way in which state is derived, for a command and for a replay alike. */
export function evolve(current: DirectoryObject | undefined, event: DirectoryEvent): Change[] {
  const next = evolveObject(current, event);
  const effect = definitionOf(event);
  const id = event.subject;
  switch (effect.kind) {
    case 'link':
    case 'unlink': {
      if (event.blanked) return [];
      const link = { relation: effect.relation, from: id, to: event.data.id as string };
      return [{ kind: effect.kind, link }];
    }
    case 'assign':
    case 'unassign':
      return assignmentChanges(event, effect.kind === 'assign');
    case 'purge': {
      const changes = objectChanges(id, current, next);
      changes.push({ kind: 'unlinkAll', from: id });
      const personal = event.objecttype === 'user' || event.objecttype === 'contact';
      if (personal) changes.push({ kind: 'blankEvents', id });
      return changes;
    }
    default:
      return objectChanges(id, current, next);
  }
}
