import { CommandHandler } from '@nestjs/cqrs';
import {
  decideAddDomain,
  decideRemoveDomain,
  decideUpdateDomain,
  decideVerifyDomain,
  domainAndParents,
  globalNameId,
  ownerAmong,
  verificationTokenFrom,
  updated,
  type Domain,
  type DomainProfile,
  type Patch,
  type DomainState,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { allObjects } from '../../core/state/all-objects.js';
import { domainChain, verifiedParents } from '../../core/state/domain-chain.js';

export async function domainState(work: UnitOfWork, name: string): Promise<DomainState> {
  const chain = await domainChain(work.tenant, name);
  const system = await work.system();
  const claim = await system.find(globalNameId.domain(name), 'holding');
  const parentIds = domainAndParents(name).slice(1).map(globalNameId.domain);
  return {
    tenantId: work.tenantId,
    name,
    domain: chain[0],
    parents: verifiedParents(chain),
    claim,
    parentOwnerId: ownerAmong(parentIds, await system.objects(parentIds)),
  };
}

interface DomainInput {
  readonly name: string;
  readonly profile: Patch<DomainProfile>;
  readonly isDefault?: boolean;
}

export class AddDomain extends DirectoryCommand<DomainInput, Domain> {}

@CommandHandler(AddDomain)
export class AddDomainHandler extends QueuedHandler<AddDomain> {
  protected async run(work: UnitOfWork, { name, profile }: DomainInput): Promise<Domain> {
    await work.recordInBoth(
      decideAddDomain(await domainState(work, name), verificationTokenFrom(work.newId())),
    );
    await work.record(updated('DomainUpdated', await work.tenant.require(name, 'domain'), profile));
    return work.tenant.require(name, 'domain');
  }
}

interface VerificationInput {
  readonly name: string;
  readonly proven: boolean;
}

export class VerifyDomain extends DirectoryCommand<VerificationInput, Domain> {}

@CommandHandler(VerifyDomain)
export class VerifyDomainHandler extends QueuedHandler<VerifyDomain> {
  protected async run(work: UnitOfWork, input: VerificationInput): Promise<Domain> {
    const domain = await work.tenant.require(input.name, 'domain');
    await work.recordInBoth(
      decideVerifyDomain({ ...(await domainState(work, domain.id)), domain }, input.proven),
    );
    return work.tenant.require(domain.id, 'domain');
  }
}

export class UpdateDomain extends DirectoryCommand<DomainInput, void> {}

@CommandHandler(UpdateDomain)
export class UpdateDomainHandler extends QueuedHandler<UpdateDomain> {
  protected override readonly traits = { alone: true };

  protected async run(work: UnitOfWork, { name, isDefault, profile }: DomainInput): Promise<void> {
    const filter = { kind: 'eq', property: 'isDefault', value: true } as const;
    const defaults = await allObjects(work.store, work.tenantId, { types: ['domain'], filter });
    const domain = await work.tenant.require(name, 'domain');
    await work.record([
      ...decideUpdateDomain({ domain, defaults }, { isDefault }),
      ...updated('DomainUpdated', domain, profile),
    ]);
  }
}

export class RemoveDomain extends DirectoryCommand<string, void> {}

@CommandHandler(RemoveDomain)
export class RemoveDomainHandler extends QueuedHandler<RemoveDomain> {
  protected override readonly traits = { alone: true };

  protected async run(work: UnitOfWork, name: string): Promise<void> {
    const domain = await work.tenant.require(name, 'domain');
    const ending = (type: 'user' | 'domain', property: string, value: string): Promise<number> =>
      work.store.count(work.tenantId, {
        types: [type],
        filter: { kind: 'endswith', property, value },
      });
    const users = await ending('user', 'userPrincipalName', `@${name}`);
    const subdomains = await ending('domain', 'id', `.${name}`);
    await work.recordInBoth(decideRemoveDomain({ domain, users, subdomains }));
  }
}
