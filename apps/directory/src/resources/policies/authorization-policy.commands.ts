import { CommandHandler } from '@nestjs/cqrs';
import { decidePasswordResetPolicy, decideUserConsent } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

/** What users may do for themselves. What is left out stays as it is. */
interface Allowed {
  readonly userConsent?: boolean;
  readonly passwordReset?: boolean;
}

export class SetAuthorizationPolicy extends DirectoryCommand<Allowed, void> {}

@CommandHandler(SetAuthorizationPolicy)
export class SetAuthorizationPolicyHandler extends QueuedHandler<SetAuthorizationPolicy> {
  protected async run(work: UnitOfWork, { userConsent, passwordReset }: Allowed): Promise<void> {
    const organization = await work.tenant.require(work.tenantId, 'organization');
    if (userConsent !== undefined) await work.record(decideUserConsent(organization, userConsent));
    if (passwordReset === undefined) return;
    await work.record(decidePasswordResetPolicy(organization, passwordReset));
  }
}
