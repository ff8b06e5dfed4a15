import type { FeedLink } from '#storage';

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
