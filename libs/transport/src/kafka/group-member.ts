import { once } from 'node:events';
import type { Consumer, EachBatchPayload } from 'kafkajs';
import { backOff } from '../backoff.js';
import { ChannelClosedError, type BatchHandler } from '../event-channel.js';
import { MAX_BATCH_MESSAGES, offer } from '../offer.js';
import type { KafkaClient } from './kafka-client.js';
import { ensureTopic } from './topic.js';

// A fetch returns as soon as there is a message, so this sets idle cost and closing time only.
const FETCH_WAIT_MS = 1_000;
const REBALANCE_TIMEOUT_MS = 60_000;
const CONNECT_TIMEOUT_MS = 15_000;
const LEAVE_TIMEOUT_MS = 2_000;

/** One membership of the consumer group, which lasts from connecting until the first crash. */
export class GroupMember {
  /** Whether this member ever joined the group. */
  joined = false;
  private readonly consumer: Consumer;
  private readonly heartbeatMs: number;
  private readonly failures = new Map<number, number>();
  private handling: Promise<void> | undefined;
  private leaving = false;
  private isWorking = false;

  constructor(
    private readonly client: KafkaClient,
    private readonly handler: BatchHandler,
  ) {
    const { groupId, sessionTimeoutMs } = client.settings;
    this.heartbeatMs = Math.ceil(sessionTimeoutMs / 5);
    this.consumer = client.kafka.consumer({
      groupId,
      sessionTimeout: sessionTimeoutMs,
      rebalanceTimeout: REBALANCE_TIMEOUT_MS,
      heartbeatInterval: this.heartbeatMs,
      maxWaitTimeInMs: Math.min(FETCH_WAIT_MS, this.heartbeatMs),
      allowAutoTopicCreation: false,
      // kafkajs restarts after only some crashes, so all restarting is left to the subscription.
      retry: { restartOnFailure: async () => false },
    });
  }

  get isReceiving(): boolean {
    return this.isWorking && !this.client.signal.aborted;
  }

  /** Consumes until it crashes or leaves. Returns why, once no handler is running. */
  async run(): Promise<unknown> {
    const { client, consumer } = this;
    const ended = once(client.signal, 'abort');
    const watchdog = this.watchForSilence();
    consumer.on(consumer.events.CRASH, ({ payload }) => client.destroy(payload.error));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      this.joined = true;
      // A member beyond the number of partitions is well, though it never fetches.
      this.isWorking ||= Object.values(payload.memberAssignment).flat().length === 0;
    });
    consumer.on(consumer.events.FETCH, () => (this.isWorking = true));
    this.join().catch((error: unknown) => client.destroy(error));
    await ended;
    clearTimeout(watchdog);
    consumer.disconnect().catch(() => undefined);
    await this.handling;
    return client.signal.reason;
  }

  /** Finishes the current batch. Then, if Kafka answers, commits it and gives up the partitions. */
  async leave(): Promise<void> {
    this.leaving = true;
    const left = this.consumer.disconnect().catch(() => undefined);
    await this.handling;
    if (this.joined) await this.client.within(LEAVE_TIMEOUT_MS, left).catch(() => undefined);
    this.client.destroy(new ChannelClosedError());
  }

  private async join(): Promise<void> {
    const { client, consumer } = this;
    await client.within(CONNECT_TIMEOUT_MS, ensureTopic(client));
    await client.within(CONNECT_TIMEOUT_MS, consumer.connect());
    await consumer.subscribe({ topics: [client.settings.topic], fromBeginning: true });
    await consumer.run({
      eachBatchAutoResolve: false,
      eachBatch: async (payload) => {
        this.handling = this.handle(payload);
        await this.handling;
      },
    });
  }

  /** Some kafkajs waits have no timeout, such as a SASL exchange whose connection was reset. */
  private watchForSilence(): NodeJS.Timeout {
    const { client, consumer } = this;
    const watchdog = setTimeout(
      () => client.destroy(new Error('The Kafka consumer has sent no heartbeat for too long.')),
      REBALANCE_TIMEOUT_MS + client.settings.sessionTimeoutMs + CONNECT_TIMEOUT_MS,
    );
    consumer.on(consumer.events.HEARTBEAT, () => watchdog.refresh());
    consumer.on(consumer.events.GROUP_JOIN, () => watchdog.refresh());
    return watchdog;
  }

  private async handle(payload: EachBatchPayload): Promise<void> {
    const { partition, messages } = payload.batch;
    const { settings, signal } = this.client;
    // kafkajs sends heartbeats only between batches, so they are sent here during one. If the
    // broker refuses one, kafkajs gets the same refusal after this batch, and deals with it then.
    let refused = false;
    const heartbeats = setInterval(() => {
      payload.heartbeat().catch(() => (refused = true));
    }, this.heartbeatMs / 2);
    try {
      for (let start = 0; start < messages.length; start += MAX_BATCH_MESSAGES) {
        if (this.leaving || signal.aborted || refused) return;
        const batch = messages.slice(start, start + MAX_BATCH_MESSAGES).map((message) => ({
          key: message.key?.toString() ?? '',
          value: message.value?.toString() ?? '',
          partition,
          offset: message.offset,
          unreadable: (message as { unreadable?: string }).unreadable,
        }));
        if (!(await offer(batch, this.handler, settings.logger))) return this.retryLater(payload);
        this.failures.delete(partition);
        payload.resolveOffset(batch.at(-1)!.offset);
      }
    } finally {
      clearInterval(heartbeats);
    }
  }

  /** Pauses only this partition, so that the others and any rebalance go on. */
  private retryLater(payload: EachBatchPayload): void {
    const { partition } = payload.batch;
    const failures = this.failures.get(partition) ?? 0;
    this.failures.set(partition, failures + 1);
    void backOff(failures, this.client.signal).then(payload.pause());
  }
}
