import { sign, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { FairLimiter, Lockstep } from '#limiter';
import { TokenError } from '../errors.js';

/** Enough to keep the thread pool busy. Its own queue has no limit, and serves in order of arrival. */
const RUNNING = 64;
/** With those that wait, this is a few tenths of a second of work. */
const IN_PROGRESS = 512;

const limiter = new FairLimiter<[tenant: string]>({
  running: RUNNING,
  waiting: IN_PROGRESS - RUNNING,
  refusal: () =>
    new TokenError('busy', `More than ${IN_PROGRESS} tokens are waiting to be signed.`),
});

const lockstep = new Lockstep({ backlog: 2, batch: RUNNING });

// With a callback, node:crypto signs on the thread pool.
const signOffLoop = promisify(sign);

/** Tenants take turns at signing, and `tenant` says whose turn this signature uses. */
export function signRsaSha256(
  text: string | Buffer,
  key: KeyObject,
  tenant: string,
): Promise<Buffer> {
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  return lockstep.run(() => limiter.run([tenant], () => signOffLoop('sha256', bytes, key)));
}
