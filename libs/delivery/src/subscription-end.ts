import type { ChangeSubscription, Payloads } from '#domain';
import type { FeedLink } from '#storage';
import { unreadBy, type DeliverySources } from './feed-status.js';

/** The key of the link in which delivery notes that a subscription's owner has lost the right to it. */
export const REVOCATION_KEY = 'revocation';

/** Delivery cannot write to the log, so it leaves this for the directory to end the subscription. */
export interface Revocation {
  readonly at: number;
  /** How many notifications were pending. */
  readonly undelivered: number;
  /** The receiver has been told, or has no lifecycle URL to be told at. */
  readonly isTold: boolean;
}

export function revocationIn(link: FeedLink | undefined): Revocation | undefined {
  return link?.value as Revocation | undefined;
}

/** Says what is lost with a subscription that has expired. */
export async function expiryOf(
  sources: DeliverySources,
  tenantId: string,
  { id: feedId, expirationDateTime }: ChangeSubscription,
): Promise<Payloads['SubscriptionEnded']> {
  const key = { tenantId, feedId };
  const state = await sources.delivery.feed(key);
  const head = await sources.directory.head(tenantId);
  const unread = head && (await unreadBy(sources, key, head, state));
  const wasBehind = (unread?.oldestAt ?? Infinity) < Date.parse(expirationDateTime);
  return {
    reason: 'expired',
    undelivered: state?.pending ?? 0,
    ...(wasBehind && { unreadEvents: unread?.count }),
  };
}
