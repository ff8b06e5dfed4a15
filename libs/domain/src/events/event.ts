import type { DirectoryObject, ObjectType } from '../model/objects.js';
import { EVENTS, type Effect, type EventDefinition, type TypeWithEffect } from './catalogue.js';
import type { EventType, GrantEnds, NoPayload, Payloads } from './payloads.js';

const EVENT_SCHEMA_VERSION = 1;

/** An event of one of the types. Testing its `type` tells the compiler what its `data` is. */
export type EventOf<Types extends EventType> = {
  [Type in Types]: {
    readonly type: Type;
    /** The id of the object that it happened to. */
    readonly subject: string;
    readonly objecttype: ObjectType;
    readonly data: Payloads[Type];
    /** It skips the provisioning delay, whatever its type. */
    readonly delayexempt?: true;
  };
}[Types];

/** What a decider returns: what happened, before the log gives it a place. */
export type NewEvent = EventOf<EventType>;

/** A CloudEvent 1.0, as stored and as sent. */
export type DirectoryEvent = NewEvent & Envelope;

/** CloudEvents demands that the names of attributes are in lower case. */
export interface Envelope {
  readonly specversion: '1.0';
  readonly id: string;
  readonly source: string;
  readonly time: string;
  readonly datacontenttype: 'application/json';
  /** The log: a tenant's id, or `system`. */
  readonly tenant: string;
  readonly epoch: string;
  readonly position: number;
  /** An object's id, `operator`, `operator:<name>` or `system`. */
  readonly actor: string;
  readonly schemaversion: number;
  readonly correlationid: string;
  /** Its subject was a person who has been purged, so `data` is empty whatever its type says. */
  readonly blanked?: true;
}

export type Subject = Pick<DirectoryObject, 'id' | 'objectType'> & { delayExempt?: boolean };

type TypeWithoutPayload = {
  [Type in EventType]: Payloads[Type] extends NoPayload ? Type : never;
}[EventType];

export function event(type: TypeWithoutPayload, subject: Subject): NewEvent;
export function event<Type extends EventType>(
  type: Type,
  subject: Subject,
  data: Payloads[Type],
): NewEvent;
export function event(type: EventType, subject: Subject, data: object = {}): NewEvent {
  const exemption = subject.delayExempt && { delayexempt: true };
  return {
    type,
    subject: subject.id,
    objecttype: subject.objectType,
    data,
    ...exemption,
  } as NewEvent;
}

/** Tests what an event does, and so tells the compiler which payloads it can have. */
export function hasEffect<Kind extends Effect['kind']>(
  event: NewEvent,
  ...kinds: readonly Kind[]
): event is EventOf<TypeWithEffect<Kind>> {
  const definition: EventDefinition | undefined = EVENTS[event.type];
  return kinds.some((kind) => kind === definition?.kind);
}

/** The id of the object that a link or an assignment joins to the event's subject. */
export function otherEndOf(event: DirectoryEvent): string | undefined {
  if (hasEffect(event, 'assign', 'unassign')) return event.data.principalId;
  return hasEffect(event, 'link', 'unlink') ? event.data.id : undefined;
}

/** The ids of the objects that the event joins: as `otherEndOf`, or a permission grant's ends. */
export function linkedIdsOf(event: DirectoryEvent): string[] {
  const { clientId, resourceId, principalId } =
    event.objecttype === 'oauth2PermissionGrant' ? (event.data as Partial<GrantEnds>) : {};
  return [otherEndOf(event), clientId, resourceId, principalId].filter((id) => id !== undefined);
}

/** The event with its payload erased, as a purge leaves the events of a person. */
export function blanked(event: DirectoryEvent): DirectoryEvent {
  return { ...event, data: {}, blanked: true } as DirectoryEvent;
}

export type Placement = Pick<
  Envelope,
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

const DELAYED_TYPES: readonly ObjectType[] = [
  'servicePrincipal',
  'application',
  'oauth2PermissionGrant',
];

/** Grants wait for the provisioning delay; revocations, and events on other objects, don't. */
export function isDelayed({ type, objecttype, delayexempt }: NewEvent): boolean {
  if (!DELAYED_TYPES.includes(objecttype)) return false;
  const definition: EventDefinition | undefined = EVENTS[type];
  return !delayexempt && !definition?.revokes;
}

/** Secrets, and the stamp that tokens are checked against, are kept only under these names. */
const SECRET_PROPERTY = /^(sealed[A-Z]|(secretHash|stampBeforePassword)$)/;
/** A logo is no secret, but its bytes would fill a page of events. */
const BULK_PROPERTY = 'imageBase64';

export function withoutSecrets<T>(value: T): T {
  const json = JSON.stringify(value, (key, item: unknown) =>
    SECRET_PROPERTY.test(key) || key === BULK_PROPERTY ? undefined : item,
  );
  return JSON.parse(json) as T;
}
