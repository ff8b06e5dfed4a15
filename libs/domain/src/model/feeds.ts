import type { DirectoryObject } from './objects.js';
import type { SynchronizationJob } from './synchronization.js';
import type { ChangeSubscription } from './subscriptions.js';

export interface FeedFacts {
  /** What a list calls it. It holds no secret, so not a URL's path or query. */
  readonly name: string;
  /** It sends nothing. One that has never run collects nothing either. */
  readonly paused: boolean;
  readonly servicePrincipalId?: string;
}

interface FeedDefinition {
  /** The word for it in the delivery status and in metrics. */
  readonly kind: string;
  describe(feed: DirectoryObject): FeedFacts;
}

/**
 * A feed is a directory object that delivery sends changes for, and these are their `objectType`s.
 * SQLite has an index that names them, so another type needs a migration.
 */
export const FEEDS = {
  synchronizationJob: {
    kind: 'provisioning',
    describe: (job): FeedFacts => {
      const { id, state, servicePrincipalId } = job as SynchronizationJob;
      return { name: id, paused: state !== 'Active', servicePrincipalId };
    },
  },

  subscription: {
    kind: 'subscription',
    describe: (feed): FeedFacts => {
      const { displayName: name, owner } = feed as ChangeSubscription;
      const servicePrincipalId = owner.kind === 'application' ? owner.id : undefined;
      return { name, paused: false, servicePrincipalId };
    },
  },
} as const satisfies Record<string, FeedDefinition>;

export type FeedType = keyof typeof FEEDS;
export type FeedKindName = (typeof FEEDS)[FeedType]['kind'];

export function isFeedType(type: string): type is FeedType {
  return Object.hasOwn(FEEDS, type);
}

export function feedFactsOf(feed: DirectoryObject): FeedFacts & { readonly kind: FeedKindName } {
  const type: string = feed.objectType;
  if (!isFeedType(type)) throw new Error(`A ${type} is not a feed.`);
  const definition: FeedDefinition = FEEDS[type];
  return { kind: FEEDS[type].kind, ...definition.describe(feed) };
}
