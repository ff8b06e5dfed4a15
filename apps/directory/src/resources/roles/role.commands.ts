import { CommandHandler } from '@nestjs/cqrs';
import {
  decideRequestRole,
  roleActivated,
  uniqueName,
  type DirectoryRole,
  type RoleTemplate,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { addLinks } from '../references/reference.commands.js';

async function activated(work: UnitOfWork, template: RoleTemplate): Promise<DirectoryRole> {
  const active = await work.tenant.claimant(uniqueName.role(template.id));
  const id = active ?? work.newId();
  if (!active) await work.record([roleActivated(id, template)]);
  return work.tenant.require(id, 'directoryRole');
}

/** A new tenant has every role already, and scripts written for Entra ID activate them anyway. */
export class ActivateRole extends DirectoryCommand<RoleTemplate, DirectoryRole> {}

@CommandHandler(ActivateRole)
export class ActivateRoleHandler extends QueuedHandler<ActivateRole> {
  protected async run(work: UnitOfWork, template: RoleTemplate): Promise<DirectoryRole> {
    const role = await activated(work, template);
    await work.record(decideRequestRole(role));
    return role;
  }
}

interface RoleAssignmentInput {
  readonly template: RoleTemplate;
  readonly principalId: string;
}

/** Makes the principal a member of the template's role. */
export class AssignDirectoryRole extends DirectoryCommand<RoleAssignmentInput, void> {}

@CommandHandler(AssignDirectoryRole)
export class AssignDirectoryRoleHandler extends QueuedHandler<AssignDirectoryRole> {
  protected async run(work: UnitOfWork, input: RoleAssignmentInput): Promise<void> {
    const { id } = await activated(work, input.template);
    const from = { type: 'directoryRole', id } as const;
    await addLinks(work, { relation: 'member', from, to: [input.principalId] });
  }
}
