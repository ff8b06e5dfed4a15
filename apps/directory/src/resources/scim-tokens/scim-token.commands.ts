import { CommandHandler } from '@nestjs/cqrs';
import {
  decideCreateScimToken,
  decideRevokeScimToken,
  type NewScimToken,
  type ScimToken,
} from '#domain';
import type { DirectoryStore } from '#storage';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { allObjects } from '../../core/state/all-objects.js';

/** Returns the tokens that are not revoked, oldest first. */
export async function scimTokensOf(store: DirectoryStore, tenantId: string): Promise<ScimToken[]> {
  const filter = { kind: 'eq', property: 'isRevoked', value: false } as const;
  const tokens = await allObjects(store, tenantId, { types: ['scimToken'], filter });
  return tokens.sort((a, b) => a.createdDateTime.localeCompare(b.createdDateTime));
}

export class CreateScimToken extends DirectoryCommand<NewScimToken, ScimToken> {}

@CommandHandler(CreateScimToken)
export class CreateScimTokenHandler extends QueuedHandler<CreateScimToken> {
  protected override readonly traits = { alone: true };

  protected async run(work: UnitOfWork, token: NewScimToken): Promise<ScimToken> {
    await work.record(decideCreateScimToken(await scimTokensOf(work.store, work.tenantId), token));
    return work.tenant.require(token.id, 'scimToken');
  }
}

export class RevokeScimToken extends DirectoryCommand<string, void> {}

@CommandHandler(RevokeScimToken)
export class RevokeScimTokenHandler extends QueuedHandler<RevokeScimToken> {
  protected async run(work: UnitOfWork, id: string): Promise<void> {
    await work.record(decideRevokeScimToken(await work.tenant.require(id, 'scimToken')));
  }
}
