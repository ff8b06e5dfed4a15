import { CommandHandler } from '@nestjs/cqrs';
import { same, type User } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { setManager } from '../../resources/references/reference.commands.js';
import { createUser, updateUser } from '../../resources/users/user.commands.js';
import type { Values } from '../protocol/attribute.js';
import type { PatchOperation } from '../protocol/patch-request.js';
import { patched } from '../protocol/patch.js';
import { quoted, ScimError } from '../protocol/scim-error.js';
import { requiredText, textOf } from '../protocol/values.js';
import { managerIdOf, splitManager, withManager } from './manager.js';
import { namingOf } from './naming.js';
import { nicknameOf } from './user-names.js';
import { changesOfUser, valuesOfUser } from './user-values.js';

/**
 * Clients send whole users, and go on naming a manager who has left. That stands for no manager.
 * Any other wrong id is refused, unless the refusal would lose a deactivation.
 */
async function managerFor(
  work: UnitOfWork,
  { active }: Values,
  named: string | undefined,
): Promise<string | undefined> {
  if (!named || (await work.tenant.find(named, 'user'))) return named;
  if (active === false || (await work.isGone(named))) return undefined;
  throw new ScimError('invalidValue', `The manager ${quoted(named)} is not a user here.`);
}

function namesIn(values: Values): Parameters<typeof namingOf>[3] {
  return { userName: requiredText(values, 'userName'), externalId: textOf(values.externalId) };
}

export class CreateScimUser extends DirectoryCommand<{ id: string; values: Values }, User> {}

@CommandHandler(CreateScimUser)
export class CreateScimUserHandler extends QueuedHandler<CreateScimUser> {
  protected async run(work: UnitOfWork, { id, values }: CreateScimUser['input']): Promise<User> {
    const { managerId, rest } = splitManager({ active: true, ...values });
    const naming = await namingOf(work, id, {}, namesIn(rest));
    const mailNickname = nicknameOf(naming.userPrincipalName.replace(/@.*/, ''));
    const properties = { ...changesOfUser({}, {}, rest), ...naming, mailNickname };
    const user = await createUser(work, { id, properties, withoutPassword: true });
    const manager = await managerFor(work, rest, managerId);
    if (manager) await setManager(work, { id, manager });
    return user;
  }
}

type UserChange = { readonly id: string } & (
  { readonly values: Values } | { readonly operations: readonly PatchOperation[] }
);

/** The operations are applied in the tenant's queue, so that no other write comes between. */
export class ChangeScimUser extends DirectoryCommand<UserChange, User> {}

@CommandHandler(ChangeScimUser)
export class ChangeScimUserHandler extends QueuedHandler<ChangeScimUser> {
  protected async run(work: UnitOfWork, change: UserChange): Promise<User> {
    const { id } = change;
    const user = await work.tenant.require(id, 'user');
    const heldManager = await managerIdOf(work.tenant, id);
    const before = valuesOfUser(user);
    const whole = heldManager ? withManager(before, { value: heldManager }) : before;
    const { managerId, rest: after } = splitManager(
      // A PUT that leaves `active` out must not enable anyone.
      'values' in change
        ? { active: user.accountEnabled, ...change.values }
        : patched(whole, change.operations),
    );
    if (!same(before, after)) {
      const names = namesIn(after);
      const naming = names.userName !== before.userName && (await namingOf(work, id, user, names));
      const properties = { ...changesOfUser(user, before, after), ...naming };
      await updateUser(work, { id, properties });
    }
    const manager = await managerFor(work, after, managerId);
    if (manager !== heldManager) await setManager(work, { id, manager });
    return work.tenant.require(id, 'user');
  }
}
