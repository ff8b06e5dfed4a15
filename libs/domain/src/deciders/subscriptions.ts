import { event, type NewEvent } from '../events/event.js';
import type { Payloads } from '../events/payloads.js';
import { fold } from '../model/names.js';
import {
  CHANGE_TYPES,
  hasExpired,
  isSameOwner,
  LONGEST_SUBSCRIPTION_MINUTES,
  LONGEST_SUBSCRIPTION_MS,
  SUBSCRIPTION_QUOTA,
  WATCHABLE,
  type ChangeSubscription,
  type ChangeType,
  type SubscriptionOwner,
  type WatchableType,
  type Watched,
} from '../model/subscriptions.js';
import { invalid, notFound, Refusal } from './refusal.js';

const TYPES = Object.keys(WATCHABLE) as WatchableType[];

/** The `id` is whatever names the object in the text, which may be a user principal name. */
export function readWatched(resource: string): Watched {
  const [, collection = '', id, members] =
    /^\/?(\w+)(?:\/([^/?]+)(\/members)?)?\/?$/i.exec(resource) ?? [];
  const type = TYPES.find((each) => fold(WATCHABLE[each].collection) === fold(collection));
  if (type && !members) return { type, ...(id && { id }) };
  if (type === 'group') return { type, id, members: true };
  throw invalid(
    "The resource must be users, groups, applications or servicePrincipals, one of their objects as in 'users/{id}', or 'groups/{id}/members', with no query.",
  );
}

export function readChangeTypes(text: string, type: WatchableType): ChangeType[] {
  const changeTypes = text.split(',').map((name) => {
    const known = CHANGE_TYPES.find((each) => each === fold(name.trim()));
    if (known) return known;
    throw invalid(`The changeType must be a list of ${CHANGE_TYPES.join(', ')}, with commas.`);
  });
  if (changeTypes.includes('live') && type !== 'servicePrincipal') {
    throw invalid("Only servicePrincipals have the changeType 'live'.");
  }
  if (changeTypes.includes('created') && !changeTypes.includes('updated')) {
    throw invalid("A new object is notified as 'updated', so the changeType must include that.");
  }
  return [...new Set(changeTypes)];
}

export function checkExpiration(expirationDateTime: string, now: number): void {
  const left = Date.parse(expirationDateTime) - now;
  if (left <= 0) throw invalid('The expirationDateTime must be in the future.');
  if (left > LONGEST_SUBSCRIPTION_MS) {
    throw invalid(
      `The expirationDateTime can be at most ${LONGEST_SUBSCRIPTION_MINUTES} minutes (29 days) from now.`,
    );
  }
}

export function checkSubscriptionQuota(
  held: readonly ChangeSubscription[],
  owner: SubscriptionOwner,
  now: number,
): void {
  const current = held.filter((each) => !hasExpired(each, now));
  const own = current.filter((each) => isSameOwner(each.owner, owner));
  const { ofOwner, ofTenant } = SUBSCRIPTION_QUOTA;
  const refusal = (who: string, most: number): Refusal =>
    new Refusal('forbidden', `${who} has reached its limit of ${most} subscriptions.`);
  if (own.length >= ofOwner) throw refusal('The caller', ofOwner);
  if (current.length >= ofTenant) throw refusal('The tenant', ofTenant);
}

/**
 * Expired subscriptions end here too, so that many short ones cannot pile up between two sweeps.
 * `expiries` says, by id, what is lost with each. One that it lacks is left to the sweep.
 */
export function decideCreateSubscription(
  held: readonly ChangeSubscription[],
  { id, ...wanted }: { readonly id: string } & Payloads['SubscriptionCreated'],
  expiries: ReadonlyMap<string, Payloads['SubscriptionEnded']>,
  now: number,
): NewEvent[] {
  checkSubscriptionQuota(held, wanted.owner, now);
  return [
    ...held.flatMap((each) => {
      const expiry = expiries.get(each.id);
      return expiry ? decideEndSubscription(each, expiry, now) : [];
    }),
    event('SubscriptionCreated', { id, objectType: 'subscription' }, wanted),
  ];
}

/** With no changes, it is a reauthorization. */
export function decideUpdateSubscription(
  held: ChangeSubscription,
  changes: Payloads['SubscriptionUpdated'],
  now: number,
): NewEvent[] {
  if (hasExpired(held, now)) throw notFound(held.id);
  return Object.keys(changes).length > 0
    ? [event('SubscriptionUpdated', held, changes)]
    : [event('SubscriptionReauthorized', held)];
}

/** A subscription that was found expired may have been renewed just in time. */
export function decideEndSubscription(
  held: ChangeSubscription,
  ending: Payloads['SubscriptionEnded'],
  now: number,
): NewEvent[] {
  if (ending.reason === 'expired' && !hasExpired(held, now)) return [];
  return [event('SubscriptionEnded', held, ending)];
}
