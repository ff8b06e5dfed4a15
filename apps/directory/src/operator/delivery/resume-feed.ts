import { Command, CommandHandler } from '@nestjs/cqrs';
import { FeedControl } from '#delivery';
import { fold, invalid, notFound } from '#domain';
import { DeliveryStore, DirectoryStore } from '#storage';

/** Asks that a feed try again now. Only with `approve` does it go on from a hold. */
export class ResumeFeed extends Command<void> {
  constructor(
    readonly tenantId: string,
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
  ) {}

  async execute({ tenantId, feedId, approve }: ResumeFeed): Promise<void> {
    const key = (await this.directory.feeds(tenantId)).find((each) => each.feedId === fold(feedId));
    if (!key) throw notFound(feedId);
    const hold = (await this.delivery.feed(key))?.hold;
    if (hold && !approve)
      throw invalid(`It has stopped, and goes on only if you approve. ${hold.reason}`);
    await this.control.ask(key, { type: 'resume', approve: hold !== undefined });
  }
}
