import { CommandHandler } from '@nestjs/cqrs';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import {
  createRegistration,
  updateRegistration,
  type NewRegistration,
} from '../registrations/registration.commands.js';
import type { NewSigningCertificate } from './signing-certificate.commands.js';

interface SamlApplication {
  readonly application: NewRegistration;
  readonly principal: NewRegistration;
  readonly certificate: NewSigningCertificate;
}

/** It is one command, so that a refusal of any part leaves nothing behind. */
export class SetUpSamlApplication extends DirectoryCommand<SamlApplication, void> {}

@CommandHandler(SetUpSamlApplication)
export class SetUpSamlApplicationHandler extends QueuedHandler<SetUpSamlApplication> {
  protected async run(work: UnitOfWork, input: SamlApplication): Promise<void> {
    const { id, keys, password } = input.certificate;
    await createRegistration(work, input.application);
    await createRegistration(work, input.principal);
    const properties = {
      keyCredentials: keys,
      passwordCredentials: [password],
      preferredTokenSigningKeyThumbprint: keys[0]?.thumbprint,
    };
    await updateRegistration(work, { type: 'servicePrincipal', id, properties, ownOrigins: [] });
  }
}
