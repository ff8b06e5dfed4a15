import { sign, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';

// With a callback, node:crypto signs on the thread pool.
const signOffLoop = promisify(sign);

export function signRsaSha256(text: string, key: KeyObject): Promise<Buffer> {
  return signOffLoop('sha256', Buffer.from(text), key);
}
