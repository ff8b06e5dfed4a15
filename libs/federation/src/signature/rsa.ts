import { sign, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { TokenError } from '../errors.js';

/** A few tenths of a second of work. The thread pool's own queue has no limit. */
const MOST_WAITING = 512;

// With a callback, node:crypto signs on the thread pool.
const signOffLoop = promisify(sign);

let waiting = 0;

export async function signRsaSha256(text: string, key: KeyObject): Promise<Buffer> {
  if (waiting >= MOST_WAITING) {
    throw new TokenError('busy', `More than ${MOST_WAITING} tokens are waiting to be signed.`);
  }
  waiting++;
  try {
    return await signOffLoop('sha256', Buffer.from(text), key);
  } finally {
    waiting--;
  }
}
