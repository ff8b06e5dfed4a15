import type { User } from './people.js';

const PLAIN_ADDRESS = /^[\p{L}\p{M}\p{N}.!#$&'*+/=?^_`{|}~-]+@[\p{L}\p{M}\p{N}.-]+$/u;

/** One mailbox, with no quotes, comments, lists or routes that a mail server might read otherwise. */
export function isPlainAddress(text: string): boolean {
  return text.length <= 254 && PLAIN_ADDRESS.test(text);
}

/**
 * Where a user's links and notices go. The second address helps a user whose mailbox is behind the
 * password that they forgot. A user name is never taken for a mailbox.
 */
export function mailAddressesOf({ mail, otherMails }: Pick<User, 'mail' | 'otherMails'>): string[] {
  const given = [mail, otherMails?.[0]].filter((each) => each !== undefined);
  return [...new Set(given.filter(isPlainAddress))];
}
