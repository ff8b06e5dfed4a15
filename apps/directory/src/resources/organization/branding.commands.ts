import { CommandHandler } from '@nestjs/cqrs';
import { decideBranding, logoIdOf, type BrandingChanges } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

export class ChangeBranding extends DirectoryCommand<BrandingChanges, void> {}

@CommandHandler(ChangeBranding)
export class ChangeBrandingHandler extends QueuedHandler<ChangeBranding> {
  protected async run(work: UnitOfWork, changes: BrandingChanges): Promise<void> {
    const organization = await work.tenant.require(work.tenantId, 'organization');
    const logo = await work.tenant.find(logoIdOf(work.tenantId), 'image');
    await work.record(decideBranding(organization, logo, changes));
  }
}
