import { FairLimiter } from '#limiter';
import { OutboundError } from '#outbound';
import type { Send } from './client.js';

const MOST_BYTES = 24 * 2 ** 20;

/** Every delivery of a process could otherwise be reading an answer of this size at once. */
const largeReads = new FairLimiter<[tenantId: string]>({ running: 4, runningPerKey: 1 });

/** A group may come with all of its members. Such an answer is asked for again, in its turn. */
export function withLargeAnswers(send: Send, tenantId: string): Send {
  return (url, request) =>
    send(url, request).catch((error: unknown) => {
      const isLarge = error instanceof OutboundError && error.reason === 'too-large';
      if (!isLarge || request.method !== 'GET') throw error;
      return largeReads.run([tenantId], () => send(url, { ...request, mostBytes: MOST_BYTES }));
    });
}
