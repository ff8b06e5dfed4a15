import { CommandHandler } from '@nestjs/cqrs';
import {
  decideAddMethod,
  decideRemoveMethod,
  methodsOf,
  notFound,
  type AccessPass,
  type MethodKind,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

interface NewPass {
  readonly userId: string;
  readonly pass: AccessPass;
}

export class GiveAccessPass extends DirectoryCommand<NewPass, void> {}

@CommandHandler(GiveAccessPass)
export class GiveAccessPassHandler extends QueuedHandler<GiveAccessPass> {
  protected async run(work: UnitOfWork, { userId, pass }: NewPass): Promise<void> {
    await work.record(decideAddMethod(await work.tenant.require(userId, 'user'), pass));
  }
}

interface Removal {
  readonly userId: string;
  readonly kind: MethodKind;
  readonly id: string;
}

export class RemoveMethod extends DirectoryCommand<Removal, void> {}

@CommandHandler(RemoveMethod)
export class RemoveMethodHandler extends QueuedHandler<RemoveMethod> {
  protected async run(work: UnitOfWork, { userId, kind, id }: Removal): Promise<void> {
    const user = await work.tenant.require(userId, 'user');
    if (!methodsOf(user, kind).some((method) => method.id === id)) throw notFound(id);
    await work.record(decideRemoveMethod(user, id));
  }
}
