import { RESTORABLE_TYPES } from '../deciders/deletion.js';
import { EVENTS } from '../events/catalogue.js';
import { definitionOf, hasEffect, type DirectoryEvent, type Subject } from '../events/event.js';
import { itemKey } from '../events/evolve.js';
import type { ConsentedScope, Existence, Facet } from './difference.js';
import { isBookkeeping } from './value-changes.js';

/** A facet that an event changes. A property's and an item's values must be read from the object. */
export interface Touch extends Facet {
  readonly before?: unknown;
  readonly after?: unknown;
}

export const EXISTENCE = { kind: 'existence', property: '', key: '' } as const;
export const ERASED = { kind: 'erased', property: '', key: '' } as const;

/** Each of these only follows another property, which is compared in its place. */
const FOLLOWERS = new Set([
  'modifiedDateTime',
  'deletedDateTime',
  'consumedUnits',
  'ruleProgress',
  'lastPasswordChangeDateTime',
  'onPremisesLastSyncDateTime',
  'onPremisesAccountEnabled',
]);

export function isCompared(property: string): boolean {
  return !isBookkeeping(property) && !FOLLOWERS.has(property);
}

export function propertyFacet(property: string): Facet {
  return { kind: 'property', property, key: '' };
}

function consentIn({ objecttype, data }: DirectoryEvent): ConsentedScope | undefined {
  if (objecttype !== 'oauth2PermissionGrant' || !('clientId' in data)) return undefined;
  const { clientId, resourceId, principalId, scope } = data as ConsentedScope;
  return { clientId, resourceId, ...(principalId && { principalId }), scope };
}

/** The object that the event's facets belong to. A consent belongs to its client. */
export function holderOf(event: DirectoryEvent): Subject {
  const client = consentIn(event)?.clientId;
  return client
    ? { id: client, objectType: 'servicePrincipal' }
    : { id: event.subject, objectType: event.objecttype };
}

function existenceAround(event: DirectoryEvent): [Existence, Existence] | undefined {
  if (hasEffect(event, 'create')) return ['absent', 'live'];
  if (hasEffect(event, 'softDelete')) return ['live', 'deleted'];
  if (hasEffect(event, 'restore')) return ['deleted', 'live'];
  if (event.type === 'ScimTokenRevoked') return ['live', 'absent'];
  if (!hasEffect(event, 'purge')) return undefined;
  if (RESTORABLE_TYPES.some((type) => type === event.objecttype)) return ['deleted', 'purged'];
  return ['live', event.objecttype === 'contact' ? 'purged' : 'absent'];
}

function presence(facet: Facet, value: object, isAdded: boolean): Touch[] {
  return [{ ...facet, [isAdded ? 'after' : 'before']: value }];
}

function propertiesSetBy(event: DirectoryEvent): string[] {
  if (event.type === 'UserBlocked') return ['signInBlocked'];
  const names = Object.keys(event.data);
  const onlyEndsSessions = names.length === 0 && definitionOf(event).endsSessions;
  return onlyEndsSessions ? ['signInSessionsValidFromDateTime'] : names.filter(isCompared);
}

export function touchesOf(event: DirectoryEvent): Touch[] {
  const consent = consentIn(event);
  if (consent) {
    const key = `${consent.resourceId}/${consent.principalId ?? 'all'}`;
    // The earlier scopes are in none of a grant's later events, so `before` is the grant's id.
    const before = event.type === 'PermissionGrantCreated' ? undefined : event.subject;
    const after = event.type === 'PermissionGrantRemoved' ? undefined : consent;
    return [{ kind: 'consent', property: 'oauth2PermissionGrant', key, before, after }];
  }
  const [before, after] = existenceAround(event) ?? [];
  if (before) return [{ ...EXISTENCE, before, after }];
  if (event.blanked) return [ERASED];
  if (hasEffect(event, 'link', 'unlink')) {
    const property = EVENTS[event.type].relation;
    const key = property === 'manager' ? '' : event.data.id;
    return presence({ kind: 'link', property, key }, event.data, hasEffect(event, 'link'));
  }
  if (hasEffect(event, 'assign', 'unassign')) {
    const { principalId, principalType, appRoleId } = event.data;
    const key = `${principalId}/${appRoleId}`;
    const facet = { kind: 'assignment', property: 'appRoleAssignment', key } as const;
    return presence(facet, { principalId, principalType, appRoleId }, hasEffect(event, 'assign'));
  }
  if (hasEffect(event, 'addItem', 'removeItem')) {
    const key = 'key' in event.data ? event.data.key : itemKey(event.data.item);
    return [{ kind: 'item', property: EVENTS[event.type].property, key }];
  }
  return propertiesSetBy(event).map(propertyFacet);
}
