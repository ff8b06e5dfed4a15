import { CommandHandler } from '@nestjs/cqrs';
import { decideApplicationLogo, logoIdOf, type ImageContent } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

interface LogoChange {
  readonly id: string;
  /** Without one, the application's logo is removed. */
  readonly logo?: ImageContent;
}

export class ChangeApplicationLogo extends DirectoryCommand<LogoChange, void> {}

@CommandHandler(ChangeApplicationLogo)
export class ChangeApplicationLogoHandler extends QueuedHandler<ChangeApplicationLogo> {
  protected async run(work: UnitOfWork, { id, logo }: LogoChange): Promise<void> {
    const application = await work.tenant.require(id, 'application');
    const held = await work.tenant.find(logoIdOf(id), 'image');
    await work.record(decideApplicationLogo(application, held, logo));
  }
}
