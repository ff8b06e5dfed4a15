import type { Collection, Db } from 'mongodb';
import {
  isFeedType,
  ORDERABLE,
  type DirectoryEvent,
  type DirectoryObject,
  type Link,
} from '#domain';
import { fieldsOf, scopeName, scopeOf, type Fields, type Scope } from '../query/fields.js';
import { termsOf } from '../query/terms.js';
import { idIn, type Keyed } from './spaces.js';

// What users wrote is kept as JSON text, so that none of it is ever a field's name or an operator.

export interface HeadDocument extends Keyed {
  space: string;
  epoch: string;
  position: number;
  published: number;
  behindSince?: number;
  flushed?: number;
  /** The position after the last append that changed a feed, which a change stream shows. */
  feedsChangedAt?: number;
}

export interface EventDocument extends Keyed {
  space: string;
  position: number;
  at: number;
  subject: string;
  type: string;
  envelope: string;
  /** A purge removes this from each of the object's events. */
  data?: string;
}

export interface ObjectDocument extends Keyed {
  log: string;
  space: string;
  scope: string;
  deletedAt?: string;
  /** Only a live feed has this, so that an index holds nothing else. */
  feedId?: string;
  fields: Fields;
  /** The term keys of the properties that can order a query, each with an index of its own. */
  sorted: Record<string, string>;
  /** All the other terms, under one index. */
  terms: string[];
  body: string;
}

export interface LinkDocument extends Keyed, Link {
  space: string;
}

export interface ClaimDocument extends Keyed {
  name: string;
  id: string;
}

export interface LogCollections {
  readonly heads: Collection<HeadDocument>;
  readonly events: Collection<EventDocument>;
  readonly objects: Collection<ObjectDocument>;
  readonly links: Collection<LinkDocument>;
  readonly claims: Collection<ClaimDocument>;
}

export function logCollections(database: Db): LogCollections {
  return {
    heads: database.collection('heads'),
    events: database.collection('events'),
    objects: database.collection('objects'),
    links: database.collection('links'),
    claims: database.collection('claims'),
  };
}

export function eventDocument(
  space: string,
  position: number,
  event: DirectoryEvent,
): EventDocument {
  const { data, ...envelope } = event;
  return {
    _id: idIn(space, position),
    space,
    position,
    at: Date.parse(event.time),
    subject: event.subject,
    type: event.objecttype,
    envelope: JSON.stringify(envelope),
    data: JSON.stringify(data),
  };
}

export function eventOf({ envelope, data }: EventDocument): DirectoryEvent {
  const rest =
    data === undefined ? { data: {}, blanked: true } : { data: JSON.parse(data) as object };
  return { ...(JSON.parse(envelope) as object), ...rest } as DirectoryEvent;
}

/** Matches a payload's JSON whose `id`, `principalId` or `clientId` is the id, before any nested value. */
export function payloadLinkedTo(id: string): RegExp {
  return new RegExp(`^\\{[^{[]*"(id|principalId|clientId)":"${id.replace(/[^\w-]/g, '\\$&')}"`);
}

const SORTED = new Set<string>(['id', ...ORDERABLE]);

export const isSorted = (property: string): boolean => SORTED.has(property);
export const termText = (property: string, key: string): string => `${property} ${key}`;
export const scopeIn = (space: string, scope: Scope): string => `${space}/${scopeName(scope)}`;

export function objectDocument(
  log: string,
  space: string,
  object: DirectoryObject,
): Omit<ObjectDocument, '_id'> {
  const scope = scopeOf(object);
  const fields = fieldsOf(object);
  const sorted: Record<string, string> = {};
  const terms: string[] = [];
  for (const { property, key } of termsOf(scope, object.id, fields)) {
    if (isSorted(property)) sorted[property] = key;
    else terms.push(termText(property, key));
  }
  const deletedAt = object.deletedDateTime ?? undefined;
  const body = JSON.stringify(object);
  const feed = isFeedType(scopeName(scope)) && { feedId: object.id };
  const place = { log, space, scope: scopeIn(space, scope) };
  return { ...place, ...feed, deletedAt, fields, sorted, terms, body };
}

export function objectOf({ body }: ObjectDocument): DirectoryObject {
  return JSON.parse(body) as DirectoryObject;
}

export function linkId(space: string, { from, relation, to }: Link): string {
  return idIn(space, from, relation, to);
}

export function linkOf({ relation, from, to }: LinkDocument): Link {
  return { relation, from, to };
}
