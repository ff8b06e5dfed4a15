import { randomUUID } from 'node:crypto';
import {
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { expiryOf, REVOCATION_KEY, revocationIn } from '#delivery';
import { Clock, hasExpired, Refusal, type ChangeSubscription, type Payloads } from '#domain';
import { giveWay } from '#limiter';
import { BackgroundLoop, Logger } from '#platform';
import { DeliveryStore, DirectoryStore } from '#storage';
import { systemIn } from '../../core/callers/caller.js';
import { subscriptionsOf } from './own-subscriptions.js';
import { EndSubscription } from './subscription.commands.js';

const EVERY_MS = 2_000;
/** A sweep of many feeds takes a while, so the rest after it grows by this much for each feed. */
const REST_MS_FOR_EACH = 50;
const LONGEST_REST_MS = 60_000;
/** Delivery has this long to tell a receiver that its subscription is removed. */
const TELLING_MS = 60_000;

/** Ends the subscriptions that have expired, and those that delivery has stopped. */
@Injectable()
export class SubscriptionSweep implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly loop: BackgroundLoop;

  constructor(
    private readonly directory: DirectoryStore,
    private readonly delivery: DeliveryStore,
    private readonly commands: CommandBus,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    this.loop = new BackgroundLoop('subscriptions', logger, () => this.sweep());
    clock.onAdvance?.(() => this.loop.catchUp(() => false));
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.loop.stop();
  }

  private async sweep(): Promise<number> {
    const feeds = await this.directory.feeds();
    const tenantIds = new Set(feeds.map(({ tenantId }) => tenantId));
    const failures: unknown[] = [];
    for (const tenantId of tenantIds) {
      await this.sweepTenant(tenantId).catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
    return Math.max(EVERY_MS, Math.min(feeds.length * REST_MS_FOR_EACH, LONGEST_REST_MS));
  }

  private async sweepTenant(tenantId: string): Promise<void> {
    for (const subscription of await subscriptionsOf(this.directory, tenantId)) {
      await giveWay(tenantId);
      const ending = await this.endingOf(tenantId, subscription);
      if (!ending) continue;
      const origin = { caller: systemIn(tenantId), correlationId: randomUUID() };
      await this.commands
        .execute(new EndSubscription(origin, { id: subscription.id, ...ending }))
        .catch((error: unknown) => {
          // A refusal means that it was ended in the meantime.
          if (!(error instanceof Refusal)) throw error;
        });
    }
  }

  private async endingOf(
    tenantId: string,
    subscription: ChangeSubscription,
  ): Promise<Payloads['SubscriptionEnded'] | undefined> {
    const key = { tenantId, feedId: subscription.id };
    const now = this.clock.now();
    const revocation = revocationIn((await this.delivery.links(key, [REVOCATION_KEY]))[0]);
    if (revocation && (revocation.isTold || now - revocation.at > TELLING_MS)) {
      // What delivery noted before a restore says nothing of the restored log.
      const [state, head] = [await this.delivery.feed(key), await this.directory.head(tenantId)];
      if (state?.epoch === head?.epoch && !state?.startsAs) {
        return { reason: 'permissionLost', undelivered: revocation.undelivered };
      }
    }
    if (!hasExpired(subscription, now)) return undefined;
    return expiryOf({ directory: this.directory, delivery: this.delivery }, tenantId, subscription);
  }
}
