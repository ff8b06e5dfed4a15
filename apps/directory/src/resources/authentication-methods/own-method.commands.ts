import { CommandHandler } from '@nestjs/cqrs';
import { decideOwnMethodChange, type OwnMethodChange } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { requireCurrentStamp } from '../credentials/session-stamp.js';

interface Input {
  readonly userId: string;
  /** The user's session stamp at the time when login checked who they are. */
  readonly sessionStamp: unknown;
  readonly change: OwnMethodChange;
}

export class ChangeOwnMethods extends DirectoryCommand<Input, void> {}

@CommandHandler(ChangeOwnMethods)
export class ChangeOwnMethodsHandler extends QueuedHandler<ChangeOwnMethods> {
  protected async run(work: UnitOfWork, { userId, sessionStamp, change }: Input): Promise<void> {
    const user = await work.tenant.require(userId, 'user');
    requireCurrentStamp(user, sessionStamp);
    await work.record(decideOwnMethodChange(user, change, work.time));
  }
}
