import type { ChannelLogger } from './channel-logger.js';
import type { BatchHandler, ReceivedMessage } from './event-channel.js';

export const MAX_BATCH_MESSAGES = 500;

/** Offers a batch to the handler, and says whether it was taken. The handler's errors stop here. */
export async function offer(
  batch: readonly ReceivedMessage[],
  handler: BatchHandler,
  logger: ChannelLogger,
): Promise<boolean> {
  try {
    await handler(batch);
    return true;
  } catch (err) {
    logger.error(
      { err, partition: batch[0]?.partition, offset: batch[0]?.offset },
      'A batch of events failed and will be delivered again',
    );
    return false;
  }
}
