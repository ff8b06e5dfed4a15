import {
  EVENTS,
  evolveObject,
  hasEffect,
  uniqueNamesOf,
  type DirectoryEvent,
  type DirectoryObject,
  type ObjectType,
} from '#domain';
import { rowKey, type Row, type RowChange } from './rows.js';

/** Sign-in needs nothing of these. */
const NOT_PROJECTED: readonly ObjectType[] = [
  'contact',
  'operatorToken',
  'scimToken',
  'subscribedSku',
  'synchronizationTarget',
  'synchronizationJob',
  'subscription',
];

export interface Projected {
  /** The event's subject afterwards, to hand to its next event. */
  readonly object: DirectoryObject | undefined;
  readonly changes: readonly RowChange[];
}

function put(owner: string, slot: string, key: string, value: Row['value'] = null): RowChange {
  return { kind: 'put', row: { owner, slot, key, value } };
}

function isAccessRule(object: DirectoryObject | undefined): boolean {
  if (object?.objectType === 'conditionalAccessPolicy') return object.state !== 'disabled';
  if (object?.objectType === 'organization') return object.securityDefaultsEnabled === true;
  return object?.objectType === 'namedLocation';
}

function lookupKeys(object: DirectoryObject | undefined): string[] {
  if (isAccessRule(object)) return [rowKey.accessRules];
  return object?.objectType === 'signingKey' ? [rowKey.signingKeys] : uniqueNamesOf(object);
}

function objectRows(before: DirectoryObject | undefined, after: DirectoryObject): RowChange[] {
  const owner = after.id;
  const had = lookupKeys(before);
  const has = lookupKeys(after);
  return [
    put(owner, 'object', rowKey.object(owner), after),
    ...had
      .filter((key) => !has.includes(key))
      .map((slot): RowChange => ({ kind: 'delete', owner, slot })),
    ...has.filter((key) => !had.includes(key)).map((key) => put(owner, key, key)),
  ];
}

function rowChanges(
  before: DirectoryObject | undefined,
  after: DirectoryObject | undefined,
  event: DirectoryEvent,
): RowChange[] {
  const owner = event.subject;
  if (!after) return [{ kind: 'deleteAll', owner }];
  if (hasEffect(event, 'link', 'unlink')) {
    const { kind, relation } = EVENTS[event.type];
    if (relation !== 'member') return [];
    const key = rowKey.memberOf(event.data.id);
    return [kind === 'link' ? put(owner, key, key) : { kind: 'delete', owner, slot: key }];
  }
  if (hasEffect(event, 'assign', 'unassign')) {
    const { id, principalId, appRoleId } = event.data;
    const slot = `assignment:${id}`;
    if (hasEffect(event, 'unassign')) return [{ kind: 'delete', owner, slot }];
    return [put(owner, slot, rowKey.assigned(principalId), { resourceId: owner, appRoleId })];
  }
  return objectRows(before, after);
}

/** Turns an event into changes to its own subject's rows, given that subject as projected so far. */
export function project(current: DirectoryObject | undefined, event: DirectoryEvent): Projected {
  if (NOT_PROJECTED.includes(event.objecttype)) return { object: undefined, changes: [] };
  const object = evolveObject(current, event);
  return { object, changes: rowChanges(current, object, event) };
}
