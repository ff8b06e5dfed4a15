import { backOff } from '../backoff.js';
import type { ChannelLogger } from '../channel-logger.js';
import type { BatchHandler, Subscription } from '../event-channel.js';
import { GroupMember } from './group-member.js';
import type { KafkaClient } from './kafka-client.js';

/** Keeps a member in the consumer group, replacing it whenever it crashes. */
export class KafkaSubscription implements Subscription {
  private readonly stop = new AbortController();
  private readonly finished: Promise<void>;
  private member: GroupMember | undefined;

  constructor(newClient: () => KafkaClient, handler: BatchHandler, logger: ChannelLogger) {
    this.finished = this.supervise(() => new GroupMember(newClient(), handler), logger);
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.member?.leave();
    await this.finished;
  }

  private async supervise(newMember: () => GroupMember, logger: ChannelLogger): Promise<void> {
    const { signal } = this.stop;
    for (let failures = 0; !signal.aborted; failures++) {
      this.member = newMember();
      const err = await this.member.run();
      if (signal.aborted) return;
      logger.warn({ err }, 'Not receiving events from Kafka; connecting again');
      if (this.member.joined) failures = 0;
      await backOff(failures, signal);
    }
  }
}
