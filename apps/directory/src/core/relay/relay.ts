import {
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { Clock, type DirectoryEvent } from '#domain';
import { BackgroundLoop, Logger } from '#platform';
import { DirectoryStore, type EventPage, type LogHead } from '#storage';
import { EventChannel, type ChannelMessage } from '#transport';

const LOGS_AT_ONCE = 64;
/** A round takes this many events from each log, so a large import cannot hold up other tenants. */
const EVENTS_AT_ONCE = 500;
/** Polling finds the events that a directory process stored and did not live to publish. */
const POLL_MS = 1_000;
const GATHER_MS = 100;
/** This many characters stay under a broker's default limit of 1 MB, even at three bytes each. */
const LONGEST_MESSAGE = 256 * 1024;

function toMessage(event: DirectoryEvent, publishedtime: string): ChannelMessage {
  const value = JSON.stringify({ ...event, publishedtime });
  if (value.length <= LONGEST_MESSAGE) return { key: event.tenant, value };
  // The event goes without its data, as CloudEvents' claim check, and SYNC reads it from the log.
  const dataref = `/ops/v1/tenants/${event.tenant}/events?after=${event.position - 1}&top=1`;
  return {
    key: event.tenant,
    value: JSON.stringify({ ...event, data: {}, dataref, publishedtime }),
  };
}

/** Publishes each log in order, at least once. The log itself is the outbox. */
@Injectable()
export class Relay implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly loop: BackgroundLoop;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: DirectoryStore,
    private readonly channel: EventChannel,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    this.loop = new BackgroundLoop('relay', logger, () => this.publish());
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.loop.stop();
  }

  wake(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.loop.wake();
  }

  /** Lets the events of a few more commits gather, so that the channel and SYNC take them as one. */
  wakeSoon(): void {
    this.timer ??= setTimeout(() => this.wake(), GATHER_MS).unref();
  }

  /** Publishes the gathering events now, because someone waits for SYNC to apply them. */
  hurry(): void {
    if (this.timer) this.wake();
  }

  private async publish(): Promise<number> {
    const heads = await this.store.unpublished(LOGS_AT_ONCE);
    if (heads.length === 0) return POLL_MS;
    const pages = await Promise.all(heads.map((head) => this.nextEvents(head)));
    const now = new Date(this.clock.now()).toISOString();
    await this.channel.publish(
      pages.flatMap(({ events }) => events).map((event) => toMessage(event, now)),
    );
    const lasts = pages.flatMap(({ events }) => events.at(-1) ?? []);
    await Promise.all(
      lasts.map(({ tenant, epoch, position }) => this.store.markPublished(tenant, epoch, position)),
    );
    const more = heads.length === LOGS_AT_ONCE || pages.some(({ isFull }) => isFull);
    return more ? 0 : POLL_MS;
  }

  private nextEvents({ log, published }: LogHead): Promise<EventPage> {
    return this.store.eventPage(log, { after: published, limit: EVENTS_AT_ONCE });
  }
}
