import type { DirectoryObject, ObjectType } from '../model/objects.js';
import { EVENTS, type EventDefinition, type EventType } from './catalogue.js';

export const EVENT_SCHEMA_VERSION = 1;

/** What a decider returns: what happened, before the log gives it a place. */
export interface NewEvent {
  readonly type: EventType;
  /** The id of the object that it happened to. */
  readonly subject: string;
  readonly objecttype: ObjectType;
  readonly data: Readonly<Record<string, unknown>>;
  /** It skips the provisioning delay, whatever its type. */
  readonly delayexempt?: true;
}

/** A CloudEvent 1.0, as stored and as sent. Attribute names are in lower case, as that demands. */
export interface DirectoryEvent extends NewEvent {
  readonly specversion: '1.0';
  readonly id: string;
  readonly source: string;
  readonly time: string;
  readonly datacontenttype: 'application/json';
  /** The log: a tenant's id, or `system`. */
  readonly tenant: string;
  readonly epoch: string;
  readonly position: number;
  /** An object's id, `operator` or `system`. */
  readonly actor: string;
  readonly schemaversion: number;
  readonly correlationid: string;
  /** Its subject was purged, and `data` is now empty. */
  readonly blanked?: true;
}

export type Subject = Pick<DirectoryObject, 'id' | 'objectType'> & { delayExempt?: boolean };

export function event(type: EventType, subject: Subject, data: object = {}): NewEvent {
  return {
    type,
    subject: subject.id,
    objecttype: subject.objectType,
    data: data as NewEvent['data'],
    ...(subject.delayExempt && { delayexempt: true }),
  };
}

export type Placement = Pick<
  DirectoryEvent,
  'id' | 'time' | 'tenant' | 'epoch' | 'position' | 'actor' | 'correlationid'
>;

export function place(happened: NewEvent, placement: Placement): DirectoryEvent {
  return {
    specversion: '1.0',
    source: `/tenants/${placement.tenant}`,
    datacontenttype: 'application/json',
    schemaversion: EVENT_SCHEMA_VERSION,
    ...placement,
    ...happened,
  };
}

/** Throws for an event that only a later release understands. */
export function definitionOf(stored: DirectoryEvent): EventDefinition {
  if (!Object.hasOwn(EVENTS, stored.type) || stored.schemaversion > EVENT_SCHEMA_VERSION) {
    throw new Error(
      `This release does not know ${stored.type} at schema version ${stored.schemaversion}.`,
    );
  }
  return EVENTS[stored.type];
}

/** Grants wait for the provisioning delay; revocations, and events on other objects, don't. */
export function isDelayed({ type, objecttype, delayexempt }: NewEvent): boolean {
  if (objecttype !== 'servicePrincipal' && objecttype !== 'application') return false;
  const definition: EventDefinition | undefined = EVENTS[type];
  return !delayexempt && !definition?.revokes;
}

/** Secrets are kept only under these property names. */
const SECRET_PROPERTY = /^(sealed[A-Z]|secretHash$)/;

export function withoutSecrets<T>(value: T): T {
  const json = JSON.stringify(value, (key, item: unknown) =>
    SECRET_PROPERTY.test(key) ? undefined : item,
  );
  return JSON.parse(json) as T;
}
