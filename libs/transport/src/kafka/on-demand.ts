import { ChannelClosedError } from '../event-channel.js';
import { ANSWER_TIMEOUT_MS, type KafkaClient } from './kafka-client.js';
import { ensureTopic } from './topic.js';

interface Connectable {
  connect(): Promise<void>;
}

/** A kafkajs producer or admin that connects on first use, and afresh after any fault. */
export class OnDemand<T extends Connectable> {
  private current: { readonly client: KafkaClient; readonly ready: Promise<T> } | undefined;
  private closed = false;

  constructor(
    private readonly newClient: () => KafkaClient,
    private readonly create: (client: KafkaClient) => T,
  ) {}

  async use<R>(request: (connected: T) => Promise<R>): Promise<R> {
    if (this.closed) throw new ChannelClosedError();
    if (!this.current || this.current.client.signal.aborted) {
      const client = this.newClient();
      this.current = { client, ready: client.within(ANSWER_TIMEOUT_MS, this.connect(client)) };
    }
    const { client, ready } = this.current;
    try {
      return await client.within(ANSWER_TIMEOUT_MS, request(await ready));
    } catch (error) {
      client.destroy(error);
      throw error;
    }
  }

  close(): void {
    this.closed = true;
    this.current?.client.destroy(new ChannelClosedError());
  }

  private async connect(client: KafkaClient): Promise<T> {
    await ensureTopic(client);
    const connected = this.create(client);
    await connected.connect();
    return connected;
  }
}
