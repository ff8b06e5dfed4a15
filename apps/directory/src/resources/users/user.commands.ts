import { CommandHandler } from '@nestjs/cqrs';
import {
  decideCreateUser,
  decideUpdateUser,
  domainOf,
  event,
  uniqueName,
  type User,
  type UserCommand,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { Reads } from '../../core/commits/read-ahead.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { domainStatus } from '../../core/state/domain-chain.js';
import { requireCurrentStamp } from '../credentials/session-stamp.js';

export type UserInput = Omit<UserCommand, 'time'> & { readonly id: string };

export async function createUser(work: UnitOfWork, input: UserInput): Promise<User> {
  const domain = await domainStatus(
    work.tenant,
    domainOf(input.properties.userPrincipalName ?? ''),
  );
  await work.record(decideCreateUser(domain, { ...input, time: work.time }));
  return work.tenant.require(input.id, 'user');
}

export async function updateUser(work: UnitOfWork, input: UserInput): Promise<void> {
  const user = await work.tenant.require(input.id, 'user');
  const name = input.properties.userPrincipalName ?? user.userPrincipalName;
  const domain = await domainStatus(work.tenant, domainOf(name));
  await work.record(decideUpdateUser({ user, domain }, { ...input, time: work.time }));
}

function readsOf({ id, properties }: UserInput): Reads {
  const { userPrincipalName: upn, onPremisesImmutableId: anchor } = properties;
  const names = [upn && uniqueName.upn(upn), anchor && uniqueName.immutableId(anchor)];
  return { ids: [id], names: names.flatMap((name) => name || []) };
}

export class CreateUser extends DirectoryCommand<UserInput, User> {}

@CommandHandler(CreateUser)
export class CreateUserHandler extends QueuedHandler<CreateUser> {
  protected override reads(input: UserInput): Reads {
    return readsOf(input);
  }

  protected run(work: UnitOfWork, input: UserInput): Promise<User> {
    return createUser(work, input);
  }
}

export class UpdateUser extends DirectoryCommand<UserInput, void> {}

@CommandHandler(UpdateUser)
export class UpdateUserHandler extends QueuedHandler<UpdateUser> {
  protected override reads(input: UserInput): Reads {
    return readsOf(input);
  }

  protected run(work: UnitOfWork, input: UserInput): Promise<void> {
    return updateUser(work, input);
  }
}

export class RevokeSignInSessions extends DirectoryCommand<string, void> {}

@CommandHandler(RevokeSignInSessions)
export class RevokeSignInSessionsHandler extends QueuedHandler<RevokeSignInSessions> {
  protected async run(work: UnitOfWork, id: string): Promise<void> {
    await work.record([event('SignInSessionsRevoked', await work.tenant.require(id, 'user'))]);
  }
}

interface OwnPassword {
  readonly id: string;
  /** The user's session stamp at the time when login checked the old password. */
  readonly sessionStamp: unknown;
  readonly sealedPasswordHash: string;
}

/** Returns the new session stamp. It changes, so login's request can't be used twice. */
export class ChangeOwnPassword extends DirectoryCommand<OwnPassword, User['sessionStamp']> {}

@CommandHandler(ChangeOwnPassword)
export class ChangeOwnPasswordHandler extends QueuedHandler<ChangeOwnPassword> {
  protected async run(work: UnitOfWork, input: OwnPassword): Promise<User['sessionStamp']> {
    const { id, sessionStamp, sealedPasswordHash } = input;
    const user = await work.tenant.require(id, 'user');
    requireCurrentStamp(user, sessionStamp);
    await updateUser(work, {
      id,
      sealedPasswordHash,
      properties: { forceChangePasswordNextSignIn: null },
    });
    return (await work.tenant.require(id, 'user')).sessionStamp;
  }
}
