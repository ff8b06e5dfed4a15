import { CommandHandler } from '@nestjs/cqrs';
import { decideResetPassword, domainOf, type PasswordReset } from '#domain';
import { directoryRolesOf } from '../../core/callers/privileges.js';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { domainStatus } from '../../core/state/domain-chain.js';

interface Input extends PasswordReset {
  readonly userId: string;
}

export class ResetOwnPassword extends DirectoryCommand<Input, void> {}

@CommandHandler(ResetOwnPassword)
export class ResetOwnPasswordHandler extends QueuedHandler<ResetOwnPassword> {
  protected async run(work: UnitOfWork, input: Input): Promise<void> {
    const { tenant } = work;
    const user = await tenant.require(input.userId, 'user');
    const facts = {
      user,
      organization: await tenant.require(work.tenantId, 'organization'),
      isFederated: (await domainStatus(tenant, domainOf(user.userPrincipalName))) !== 'managed',
      hasDirectoryRole: (await directoryRolesOf(tenant, user.id)).length > 0,
    };
    await work.record(decideResetPassword(facts, input, work.time));
  }
}
