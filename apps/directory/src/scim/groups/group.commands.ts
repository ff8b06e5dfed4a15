import { CommandHandler } from '@nestjs/cqrs';
import { decideCreateGroup, decideUpdateGroup, fold, type Group } from '#domain';
import { GROUP_PROPERTIES } from '#schema';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import type { Values } from '../protocol/attribute.js';
import { quoted, ScimError } from '../protocol/scim-error.js';
import { pruned, requiredText, textOf } from '../protocol/values.js';
import { EXTERNAL_ID } from '../users/user-mappings.js';
import { nicknameOf } from '../users/user-names.js';
import type { GroupChange } from './group-change.js';
import { changeMembers } from './members.js';

type GroupInput = GroupChange & { readonly id: string };

export function valuesOfGroup({ displayName, scimExternalId }: Group): Values {
  return pruned({ externalId: scimExternalId, displayName });
}

function propertiesOf(values: Values): { displayName: string; scimExternalId: string | null } {
  const externalId = textOf(values.externalId);
  return {
    displayName: GROUP_PROPERTIES.displayName.read(
      requiredText(values, 'displayName'),
      'displayName',
    ),
    scimExternalId: externalId ? EXTERNAL_ID.read(externalId, 'externalId') : null,
  };
}

/** Graph lets groups share a name, but SCIM clients match on it, and would double a group. */
async function requireFreeName(work: UnitOfWork, name: string): Promise<void> {
  const filter = { kind: 'eq', property: 'displayName', value: name } as const;
  const stored = await work.store.query(work.tenantId, { types: ['group'], filter, limit: 100 });
  const drafted = work.uncommitted.filter(({ objecttype }) => objecttype === 'group');
  const ids = [...stored.objects.map(({ id }) => id), ...drafted.map(({ subject }) => subject)];
  const groups = await work.tenant.findAll(ids, 'group');
  if (groups.some(({ displayName }) => fold(displayName) === fold(name))) {
    throw new ScimError('uniqueness', `Another group has the displayName ${quoted(name)}.`);
  }
}

export class CreateScimGroup extends DirectoryCommand<GroupInput, Group> {}

@CommandHandler(CreateScimGroup)
export class CreateScimGroupHandler extends QueuedHandler<CreateScimGroup> {
  protected async run(work: UnitOfWork, { id, attributes, members }: GroupInput): Promise<Group> {
    const properties = propertiesOf(attributes({}));
    await requireFreeName(work, properties.displayName);
    const mailNickname = nicknameOf(properties.displayName);
    const kind = { mailEnabled: false, securityEnabled: true };
    await work.record(decideCreateGroup(id, { ...properties, ...kind, mailNickname }));
    await changeMembers(work, id, members);
    return work.tenant.require(id, 'group');
  }
}

export class ChangeScimGroup extends DirectoryCommand<GroupInput, Group> {}

@CommandHandler(ChangeScimGroup)
export class ChangeScimGroupHandler extends QueuedHandler<ChangeScimGroup> {
  protected async run(work: UnitOfWork, { id, attributes, members }: GroupInput): Promise<Group> {
    const group = await work.tenant.require(id, 'group');
    const properties = propertiesOf(attributes(valuesOfGroup(group)));
    if (fold(properties.displayName) !== fold(group.displayName)) {
      await requireFreeName(work, properties.displayName);
    }
    await work.record(decideUpdateGroup(group, { properties }));
    await changeMembers(work, id, members);
    return work.tenant.require(id, 'group');
  }
}
