import { Injectable } from '@nestjs/common';
import { REVOCATION_KEY, revocationIn, type Revocation } from '#delivery';
import {
  Clock,
  hasExpired,
  type ChangeSubscription,
  type DirectoryEvent,
  type Receiver,
} from '#domain';
import { Logger } from '#platform';
import { Keyring, receiverOf } from '#secrets';
import { DirectoryStore, SyncStore } from '#storage';
import type {
  Delivery,
  DeliveryKind,
  FeedContext,
  Outcome,
  Plan,
  StartReason,
} from '../engine/kind.js';
import { GoingLive } from './going-live.js';
import { outcomeOf, requestFor } from './message.js';
import { mayCostRights, noticesOf, principalsGoingLive, workFor, type Notice } from './notices.js';
import { OwnerRights } from './owner-rights.js';
import { planReminder, takeReminder } from './reminders.js';

type Context = FeedContext<ChangeSubscription>;

const SKIPPED = { status: 'skipped' } as const;

/** Sends Graph's change notifications. */
@Injectable()
export class SubscriptionKind implements DeliveryKind<ChangeSubscription> {
  readonly type = 'subscription';

  constructor(
    private readonly directory: DirectoryStore,
    private readonly sync: SyncStore,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async start(context: Context, reason: StartReason): Promise<Plan> {
    const { tenantId, feedId, links } = context;
    const wakeAt = this.clock.now();
    if (reason !== 'lost') return { wakeAt };
    this.logger.warn({ tenantId, feedId }, 'a subscription may have missed changes');
    // A restored log may be from before the owner lost anything.
    await links.write([], [REVOCATION_KEY]);
    const revocation = await this.revocationPlan(context, () => this.mayRead(context));
    if (revocation) return revocation;
    const isToBeTold = this.receiver(context).lifecycleNotificationUrl !== undefined;
    return { wakeAt, work: isToBeTold ? [workFor({ lifecycleEvent: 'missed' })] : [] };
  }

  async changes(context: Context, events: readonly DirectoryEvent[]): Promise<Plan> {
    const { feed } = context;
    const isEntitled = async (): Promise<boolean> =>
      !mayCostRights(feed, events) || this.mayRead(context);
    const revocation = await this.revocationPlan(context, isEntitled);
    if (revocation) return revocation;
    const awaited = principalsGoingLive(feed, events);
    await this.goingLive(context).add(awaited);
    const wakes = awaited.length > 0 || events.some(({ subject }) => subject === feed.id);
    return {
      work: noticesOf(feed, events).map(workFor),
      wakeAt: wakes ? this.clock.now() : undefined,
    };
  }

  async wake(context: Context): Promise<Plan> {
    const now = this.clock.now();
    const plans = [await this.goingLive(context).plan(now)];
    const { lifecycleNotificationUrl } = this.receiver(context);
    if (lifecycleNotificationUrl) plans.push(await planReminder(context, now));
    const times = plans.flatMap(({ wakeAt }) => wakeAt ?? []);
    return {
      work: plans.flatMap(({ work = [] }) => work),
      wakeAt: times.length > 0 ? Math.min(...times) : undefined,
    };
  }

  async send(context: Context, delivery: Delivery): Promise<Outcome> {
    const notice = delivery.payload as Notice;
    const now = this.clock.now();
    // The entry stays, so that it is counted when the directory ends the subscription.
    if (hasExpired(context.feed, now)) return { status: 'failed', error: 'It has expired.' };
    const lifecycleEvent = 'lifecycleEvent' in notice ? notice.lifecycleEvent : undefined;
    if (lifecycleEvent === 'subscriptionRemoved') return this.tellOfRemoval(context, notice);

    const followUp = await this.revocationPlan(context, () => this.mayRead(context));
    if (followUp) return { ...SKIPPED, followUp };
    if (lifecycleEvent === 'reauthorizationRequired' && !(await takeReminder(context, now))) {
      return SKIPPED;
    }
    if ('changeType' in notice && notice.changeType === 'live') {
      const stage = await this.goingLive(context).take(notice.id);
      if (stage !== 'live') return { ...SKIPPED, followUp: { wakeAt: now } };
    }
    return this.post(context, notice);
  }

  private async post(context: Context, notice: Notice): Promise<Outcome> {
    const { tenantId, feed: subscription } = context;
    const receiver = this.receiver(context);
    const url =
      'lifecycleEvent' in notice ? receiver.lifecycleNotificationUrl : receiver.notificationUrl;
    if (!url) return SKIPPED;
    const request = requestFor({ tenantId, subscription, receiver }, notice, this.clock.now());
    return outcomeOf(await context.request(url, request), notice);
  }

  /** Returns what is left to do if the owner has lost the right to the subscription, which is final. */
  private async revocationPlan(
    context: Context,
    isEntitled: () => Promise<boolean>,
  ): Promise<Plan | undefined> {
    let revocation = revocationIn(await context.links.get(REVOCATION_KEY));
    if (!revocation) {
      if (await isEntitled()) return undefined;
      const isTold = this.receiver(context).lifecycleNotificationUrl === undefined;
      revocation = { at: this.clock.now(), undelivered: context.state.pending, isTold };
      await this.note(context, revocation);
    }
    return { work: revocation.isTold ? [] : [workFor({ lifecycleEvent: 'subscriptionRemoved' })] };
  }

  private async tellOfRemoval(context: Context, notice: Notice): Promise<Outcome> {
    const revocation = revocationIn(await context.links.get(REVOCATION_KEY));
    if (!revocation || revocation.isTold) return SKIPPED;
    const outcome = await this.post(context, notice);
    if (outcome.status === 'sent') await this.note(context, { ...revocation, isTold: true });
    return outcome;
  }

  private note({ links }: Context, value: Revocation): Promise<void> {
    return links.write([{ key: REVOCATION_KEY, value }]);
  }

  private mayRead({ tenantId, feed }: Context): Promise<boolean> {
    return new OwnerRights(this.directory, tenantId).mayRead(feed);
  }

  private goingLive(context: Context): GoingLive {
    return new GoingLive({ directory: this.directory, sync: this.sync }, context);
  }

  private receiver({ tenantId, feed }: Context): Receiver {
    return receiverOf(this.keyring, tenantId, feed);
  }
}
