import { CommandHandler } from '@nestjs/cqrs';
import {
  decideCreateSubscription,
  decideEndSubscription,
  decideUpdateSubscription,
  event,
  type ChangeSubscription,
  type Payloads,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { subscriptionsOf } from './own-subscriptions.js';

type Creation = {
  readonly id: string;
  readonly expiries: ReadonlyMap<string, Payloads['SubscriptionEnded']>;
} & Payloads['SubscriptionCreated'];

export class CreateSubscription extends DirectoryCommand<Creation, ChangeSubscription> {}

@CommandHandler(CreateSubscription)
class CreateSubscriptionHandler extends QueuedHandler<CreateSubscription> {
  protected override readonly traits = { alone: true };

  protected async run(
    work: UnitOfWork,
    { expiries, ...wanted }: Creation,
  ): Promise<ChangeSubscription> {
    const held = await subscriptionsOf(work.store, work.tenantId);
    await work.record(decideCreateSubscription(held, wanted, expiries, Date.parse(work.time)));
    return work.tenant.require(wanted.id, 'subscription');
  }
}

type Update = { readonly id: string } & Payloads['SubscriptionUpdated'];

export class UpdateSubscription extends DirectoryCommand<Update, ChangeSubscription> {}

@CommandHandler(UpdateSubscription)
class UpdateSubscriptionHandler extends QueuedHandler<UpdateSubscription> {
  protected async run(work: UnitOfWork, { id, ...changes }: Update): Promise<ChangeSubscription> {
    const held = await work.tenant.require(id, 'subscription');
    await work.record(decideUpdateSubscription(held, changes, Date.parse(work.time)));
    return work.tenant.require(id, 'subscription');
  }
}

export class RemoveSubscription extends DirectoryCommand<string, void> {}

@CommandHandler(RemoveSubscription)
class RemoveSubscriptionHandler extends QueuedHandler<RemoveSubscription> {
  protected async run(work: UnitOfWork, id: string): Promise<void> {
    const held = await work.tenant.require(id, 'subscription');
    await work.record([event('SubscriptionRemoved', held)]);
  }
}

type Ending = { readonly id: string } & Payloads['SubscriptionEnded'];

export class EndSubscription extends DirectoryCommand<Ending, void> {}

@CommandHandler(EndSubscription)
class EndSubscriptionHandler extends QueuedHandler<EndSubscription> {
  protected async run(work: UnitOfWork, { id, ...ending }: Ending): Promise<void> {
    const held = await work.tenant.require(id, 'subscription');
    await work.record(decideEndSubscription(held, ending, Date.parse(work.time)));
  }
}

export const SUBSCRIPTION_HANDLERS = [
  CreateSubscriptionHandler,
  UpdateSubscriptionHandler,
  RemoveSubscriptionHandler,
  EndSubscriptionHandler,
];
