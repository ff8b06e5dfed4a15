import type { Collection, Db } from 'mongodb';
import type { FeedKey } from '../contracts/feed-state.js';
import { idIn, type Keyed } from './spaces.js';

// Bodies are JSON text, so that nothing in a payload or a link can mean anything to the server.

interface FeedPart extends Keyed, FeedKey {
  body: string;
}

export interface LinkDocument extends FeedPart {
  key: string;
  personal?: string;
}

export interface AttemptDocument extends FeedPart {
  id: string;
  number: number;
  kind: string;
  objectId: string;
  at: number;
  expiresAt: number;
  personal?: string;
}

export interface DeliveryCollections {
  readonly origin: Collection<Keyed & { at: number }>;
  readonly leases: Collection<Keyed & { beat: number; body: string }>;
  readonly feeds: Collection<FeedPart & { version: number }>;
  readonly entries: Collection<FeedPart & { rank: number; dueAt: number; since: number }>;
  readonly links: Collection<LinkDocument>;
  readonly attempts: Collection<AttemptDocument>;
  readonly requests: Collection<FeedPart & { at: number }>;
}

export function deliveryCollections(database: Db): DeliveryCollections {
  return {
    origin: database.collection('deliveryOrigin'),
    leases: database.collection('deliveryLeases'),
    feeds: database.collection('feeds'),
    entries: database.collection('feedEntries'),
    links: database.collection('feedLinks'),
    attempts: database.collection('feedAttempts'),
    requests: database.collection('feedRequests'),
  };
}

/** Only the two ids, whatever else the value has. */
export const ownerOf = ({ tenantId, feedId }: FeedKey): FeedKey => ({ tenantId, feedId });

export function idInFeed({ tenantId, feedId }: FeedKey, ...rest: string[]): string {
  return idIn(tenantId, feedId, ...rest);
}
