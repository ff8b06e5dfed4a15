import { Command, CommandBus, CommandHandler } from '@nestjs/cqrs';
import { FeedControl } from '#delivery';
import { fold, invalid, notFound } from '#domain';
import { DeliveryStore, DirectoryStore } from '#storage';
import type { Origin } from '../../core/commits/unit-of-work.js';
import { ChangeJob } from '../../resources/synchronization/synchronization.commands.js';

/** Asks that a feed try again now. Only with `approve` does it go on from a hold. */
export class ResumeFeed extends Command<void> {
  constructor(
    readonly origin: Origin,
    readonly feedId: string,
    readonly approve: boolean,
  ) {
    super();
  }
}

@CommandHandler(ResumeFeed)
export class ResumeFeedHandler {
  constructor(
    private readonly directory: DirectoryStore,
    private readonly delivery: DeliveryStore,
    private readonly control: FeedControl,
    private readonly commands: CommandBus,
  ) {}

  async execute({ origin, feedId, approve }: ResumeFeed): Promise<void> {
    const { tenantId } = origin.caller;
    const key = (await this.directory.feeds(tenantId)).find((each) => each.feedId === fold(feedId));
    if (!key) throw notFound(feedId);
    const hold = (await this.delivery.feed(key))?.hold;
    if (hold && !approve)
      throw invalid(`It has stopped, and goes on only if you approve. ${hold.reason}`);
    // Only a job is ever held. The event says who approved, and demands the right to do so.
    const approval = { id: key.feedId, action: { kind: 'approve' } } as const;
    if (hold) await this.commands.execute(new ChangeJob(origin, approval));
    await this.control.ask(key, { type: 'resume', approve: hold !== undefined });
  }
}
