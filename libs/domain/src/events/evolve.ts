import type { AppRoleAssignment, Registration } from '../model/applications.js';
import type { FederatedCredential } from '../model/credentials.js';
import type { AuthenticationMethod } from '../model/authentication-methods.js';
import { asDynamicGroup } from '../model/dynamic-groups.js';
import { uniqueNamesOf } from '../model/names.js';
import type { DirectoryObject } from '../model/objects.js';
import type { Link } from '../model/stored.js';
import { EVENTS, type TypeWithEffect } from './catalogue.js';
import {
  definitionOf,
  hasEffect,
  type DirectoryEvent,
  type Envelope,
  type EventOf,
} from './event.js';
import type { ItemProperty } from './payloads.js';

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

export type LinkChange = Extract<Change, { kind: 'link' | 'unlink' }>;

type AssignmentEvent = EventOf<TypeWithEffect<'assign' | 'unassign'>> & Envelope;
type ItemEvent = EventOf<TypeWithEffect<'addItem' | 'removeItem'>>;

/** An item in one of the lists of a principal, an application or a user. */
export type ListItem =
  Registration[ItemProperty][number] | FederatedCredential | AuthenticationMethod;

export function itemKey(item: ListItem): string {
  if (typeof item === 'string') return item;
  return 'keyId' in item ? item.keyId : item.id;
}

export function merged(current: object, changes: object): DirectoryObject {
  const next: Record<string, unknown> = {};
  for (const [name, value] of Object.entries({ ...current, ...changes })) {
    if (value != null) next[name] = value;
  }
  return next as unknown as DirectoryObject;
}

function changedList(current: DirectoryObject, event: ItemEvent): object {
  const { property } = EVENTS[event.type];
  const hasList =
    property === 'authenticationMethods' ? current.objectType === 'user' : 'appId' in current;
  if (!hasList) throw new Error(`${event.type} names a ${current.objectType}.`);
  const lists = current as Partial<Record<typeof property, readonly ListItem[]>>;
  const items = lists[property] ?? [];
  if (hasEffect(event, 'removeItem')) {
    return { [property]: items.filter((item) => itemKey(item) !== event.data.key) };
  }
  // An item that is there already is replaced where it stands.
  const added = event.data.item;
  const index = items.findIndex((item) => itemKey(item) === itemKey(added));
  return { [property]: index < 0 ? [...items, added] : items.with(index, added) };
}

function replacedProperties(event: DirectoryEvent): object | undefined {
  if (hasEffect(event, 'merge')) return event.data;
  if (hasEffect(event, 'softDelete')) {
    return { deletedDateTime: event.time, references: event.data.references };
  }
  return hasEffect(event, 'restore') ? { deletedDateTime: null, references: null } : undefined;
}

function endsResetLinks({ type, data }: DirectoryEvent): boolean {
  if (type === 'UserUpdated') return 'mail' in data || 'otherMails' in data;
  return type === 'PasswordResetDisabled';
}

function sessionsEndedBy(event: DirectoryEvent): object | undefined {
  return (
    definitionOf(event).endsSessions && {
      sessionStamp: event.id,
      signInSessionsValidFromDateTime: event.time,
    }
  );
}

/** The properties that the event sets, whatever they were before. `null` clears one. */
export function overwrittenBy(event: DirectoryEvent): Record<string, unknown> | undefined {
  const changes = replacedProperties(event);
  if (!changes) return undefined;
  const sessions = sessionsEndedBy(event);
  // Only a new password keeps the stamp from before it, by naming it in its payload.
  const forgotten = sessions && { stampBeforePassword: null };
  const links = endsResetLinks(event) && { resetStamp: event.id };
  return { ...forgotten, ...changes, ...sessions, ...links };
}

/** The event's subject as the event leaves it, which is `current` itself if nothing changes. */
export function evolveObject(
  current: DirectoryObject | undefined,
  event: DirectoryEvent,
): DirectoryObject | undefined {
  const { kind } = definitionOf(event);
  if (kind === 'create') {
    const identity = { objectType: event.objecttype, id: event.subject };
    const sessions = sessionsEndedBy(event);
    return merged(event.data, { ...identity, createdDateTime: event.time, ...sessions });
  }
  if (!current) throw new Error(`${event.type} names ${event.subject}, which does not exist.`);
  if (kind === 'purge') return undefined;
  if (hasEffect(event, 'addItem', 'removeItem')) {
    return event.blanked ? current : merged(current, changedList(current, event));
  }
  const changes = overwrittenBy(event);
  return changes ? merged(current, changes) : current;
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

export function assignmentOf({ data, subject, time }: AssignmentEvent): AppRoleAssignment {
  return { ...data, objectType: 'appRoleAssignment', resourceId: subject, createdDateTime: time };
}

function assignmentChanges(event: AssignmentEvent): Change[] {
  const assigned = hasEffect(event, 'assign');
  const assignment = assignmentOf(event);
  const [before, after] = assigned ? [undefined, assignment] : [assignment, undefined];
  return [...objectChanges(assignment.id, before, after), ...linkChangesOf(event)];
}

/** The links from its ends that an event makes with a permission grant, or removes with it. */
export function grantLinksOf({ type, subject: to, data }: DirectoryEvent): Link[] {
  if (type !== 'PermissionGrantCreated' && type !== 'PermissionGrantRemoved') return [];
  const holders = [data.clientId, ...(data.principalId ? [data.principalId] : [])];
  return [
    ...holders.map((from): Link => ({ relation: 'consent', from, to })),
    { relation: 'consentOn', from: data.resourceId, to },
  ];
}

/** The links that the event adds or removes by name. A purge also takes its subject's own. */
export function linkChangesOf(event: DirectoryEvent): LinkChange[] {
  if (event.blanked) return [];
  if (hasEffect(event, 'link', 'unlink')) {
    const { kind, relation } = EVENTS[event.type];
    return [{ kind, link: { relation, from: event.subject, to: event.data.id } }];
  }
  if (hasEffect(event, 'assign', 'unassign')) {
    const kind = hasEffect(event, 'assign') ? 'link' : 'unlink';
    const { id: to, principalId } = event.data;
    return [
      { kind, link: { relation: 'assignment', from: event.subject, to } },
      { kind, link: { relation: 'grant', from: principalId, to } },
    ];
  }
  const kind = hasEffect(event, 'create') ? 'link' : 'unlink';
  return grantLinksOf(event).map((link) => ({ kind, link }));
}

/** The one way in which state is derived, for a command and for a replay alike. */
export function evolve(current: DirectoryObject | undefined, event: DirectoryEvent): Change[] {
  const next = evolveObject(current, event);
  const id = event.subject;
  if (hasEffect(event, 'link', 'unlink')) return linkChangesOf(event);
  if (hasEffect(event, 'assign', 'unassign')) return assignmentChanges(event);
  const changes = [...objectChanges(id, current, next), ...linkChangesOf(event)];
  if (!asDynamicGroup(current) !== !asDynamicGroup(next)) {
    const link = { relation: 'rule', from: event.tenant, to: id } as const;
    changes.push({ kind: asDynamicGroup(next) ? 'link' : 'unlink', link });
  }
  if (hasEffect(event, 'purge')) {
    changes.push({ kind: 'unlinkAll', from: id });
    const personal = event.objecttype === 'user' || event.objecttype === 'contact';
    if (personal) changes.push({ kind: 'blankEvents', id });
  }
  return changes;
}
