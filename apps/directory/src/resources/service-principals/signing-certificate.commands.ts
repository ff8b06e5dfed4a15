import { CommandHandler } from '@nestjs/cqrs';
import type { KeyCredential, PasswordCredential } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { updateRegistration } from '../registrations/registration.commands.js';

export interface NewSigningCertificate {
  readonly id: string;
  readonly keys: readonly KeyCredential[];
  readonly password: PasswordCredential;
}

export class AddSigningCertificate extends DirectoryCommand<NewSigningCertificate, void> {}

@CommandHandler(AddSigningCertificate)
export class AddSigningCertificateHandler extends QueuedHandler<AddSigningCertificate> {
  protected async run(work: UnitOfWork, input: NewSigningCertificate): Promise<void> {
    const { id, keys, password } = input;
    const principal = await work.tenant.require(id, 'servicePrincipal');
    const properties = {
      keyCredentials: [...principal.keyCredentials, ...keys],
      passwordCredentials: [...principal.passwordCredentials, password],
    };
    await updateRegistration(work, { type: 'servicePrincipal', id, properties, ownOrigins: [] });
  }
}
