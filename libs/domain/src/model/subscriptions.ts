import type { Permission } from './permissions.js';
import type { Stored } from './stored.js';

/** What can be subscribed to, and what it takes to read it. */
export const WATCHABLE = {
  user: { collection: 'users', graphType: 'User', read: 'User.Read.All' },
  group: { collection: 'groups', graphType: 'Group', read: 'GroupMember.Read.All' },
  application: {
    collection: 'applications',
    graphType: 'Application',
    read: 'Application.Read.All',
  },
  servicePrincipal: {
    collection: 'servicePrincipals',
    graphType: 'ServicePrincipal',
    read: 'Application.Read.All',
  },
} as const satisfies Record<string, { collection: string; graphType: string; read: Permission }>;

export type WatchableType = keyof typeof WATCHABLE;

/** A caller needs any one of these to have subscriptions. */
export const SUBSCRIBING_PERMISSIONS: readonly Permission[] = [
  ...new Set(Object.values(WATCHABLE).map(({ read }) => read)),
];

/** `live` is Tenantry's own. `created` is accepted, but a new object is `updated`, as in Graph. */
export const CHANGE_TYPES = ['created', 'updated', 'deleted', 'live'] as const;
export type ChangeType = (typeof CHANGE_TYPES)[number];

export const LONGEST_SUBSCRIPTION_MINUTES = 41_760;
export const LONGEST_SUBSCRIPTION_MS = LONGEST_SUBSCRIPTION_MINUTES * 60_000;
/** What the console and the command line ask for. It leaves room for clocks that differ. */
const USUAL_SUBSCRIPTION_MS = 28 * 86_400_000;
export const SUBSCRIPTION_QUOTA = { ofOwner: 100, ofTenant: 500 } as const;

/** All objects of a type, one of them, or one group's members. */
export interface Watched {
  readonly type: WatchableType;
  readonly id?: string;
  readonly members?: true;
}

export type SubscriptionOwner =
  | {
      readonly kind: 'operator';
      /** The named token that was used, if it was not the server's own. */
      readonly tokenId?: string;
    }
  | {
      /** An application by itself, an application for a user, or an administrator in the console. */
      readonly kind: 'application' | 'delegated' | 'console';
      /** The id of the service principal or the user. */
      readonly id: string;
      readonly appId: string;
      /** What an application sets up for a user ends with the user's sessions, as its tokens do. */
      readonly sessionStamp?: string;
    };

/** Where notifications go, and what proves them. A URL's path or query is often a secret too. */
export interface Receiver {
  readonly notificationUrl: string;
  readonly lifecycleNotificationUrl?: string;
  readonly clientState?: string;
  readonly signingSecret: string;
}

export interface ChangeSubscription extends Stored<'subscription'> {
  /** The resource and the origin of the receiver, as in `users at https://app.test`. */
  readonly displayName: string;
  /** It is spelt as it was given, except that an object is always named by its id. */
  readonly resource: string;
  readonly watched: Watched;
  readonly changeTypes: readonly ChangeType[];
  readonly expirationDateTime: string;
  readonly owner: SubscriptionOwner;
  readonly sealedReceiver: string;
}

export type SubscriptionEnd = 'expired' | 'permissionLost';

export function usualExpiration(now: number): string {
  return new Date(now + USUAL_SUBSCRIPTION_MS).toISOString();
}

export function hasExpired({ expirationDateTime }: ChangeSubscription, now: number): boolean {
  return Date.parse(expirationDateTime) <= now;
}

export function isSameOwner(a: SubscriptionOwner, b: SubscriptionOwner): boolean {
  if (a.kind === 'operator' || b.kind === 'operator') return a.kind === b.kind;
  return a.kind === b.kind && a.id === b.id && a.appId === b.appId;
}
