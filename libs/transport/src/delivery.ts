import { backOff } from './backoff.js';
import type { ChannelLogger } from './channel-logger.js';
import type { BatchHandler, ReceivedMessage } from './event-channel.js';

export const MAX_BATCH_MESSAGES = 500;

/** Offers a batch until the handler takes it (true) or the signal aborts (false). */
export async function deliver(
  batch: readonly ReceivedMessage[],
  handler: BatchHandler,
  signal: AbortSignal,
  logger: ChannelLogger,
): Promise<boolean> {
  for (let failures = 0; !signal.aborted; failures++) {
    try {
      await handler(batch);
      return true;
    } catch (err) {
      logger.error(
        { err, partition: batch[0]?.partition, offset: batch[0]?.offset },
        'A batch of events failed and will be delivered again',
      );
      await backOff(failures, signal);
    }
  }
  return false;
}
