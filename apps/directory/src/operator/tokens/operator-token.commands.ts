import { CommandHandler } from '@nestjs/cqrs';
import {
  decideCreateOperatorToken,
  decideRevokeOperatorToken,
  operatorNamed,
  Refusal,
  SYSTEM_LOG,
  type NewOperatorToken,
  type OperatorToken,
} from '#domain';
import type { DirectoryStore } from '#storage';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { allObjects } from '../../core/state/all-objects.js';

export function namedTokens(store: DirectoryStore): Promise<OperatorToken[]> {
  return allObjects(store, SYSTEM_LOG, { types: ['operatorToken'] });
}

export class CreateOperatorToken extends DirectoryCommand<NewOperatorToken, OperatorToken> {}

@CommandHandler(CreateOperatorToken)
export class CreateOperatorTokenHandler extends QueuedHandler<CreateOperatorToken> {
  protected override readonly traits = { alone: true, createsLog: true };

  protected async run(work: UnitOfWork, token: NewOperatorToken): Promise<OperatorToken> {
    const tokens = await namedTokens(work.store);
    await work.record(decideCreateOperatorToken(tokens, token, work.caller.actor));
    return work.tenant.require(operatorNamed(token.name), 'operatorToken');
  }
}

export class RevokeOperatorToken extends DirectoryCommand<string, void> {}

@CommandHandler(RevokeOperatorToken)
export class RevokeOperatorTokenHandler extends QueuedHandler<RevokeOperatorToken> {
  protected async run(work: UnitOfWork, name: string): Promise<void> {
    const token = await work.tenant.find(operatorNamed(name), 'operatorToken');
    // The name is not repeated, in case the caller has given the token itself.
    if (!token) throw new Refusal('notFound', 'No operator token has that name.');
    await work.record(decideRevokeOperatorToken(token, work.time));
  }
}
