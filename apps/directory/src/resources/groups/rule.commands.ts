import { CommandHandler } from '@nestjs/cqrs';
import { isCatchingUp } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

/** Takes one step in applying the rule of the group with this id, if one is left to take. */
export class ApplyRule extends DirectoryCommand<string, void> {}

@CommandHandler(ApplyRule)
export class ApplyRuleHandler extends QueuedHandler<ApplyRule> {
  protected async run(work: UnitOfWork, id: string): Promise<void> {
    const group = await work.tenant.find(id, 'group');
    if (group && isCatchingUp(group)) await work.goOnWithRule(group);
  }
}
