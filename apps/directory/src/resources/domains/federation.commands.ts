import { CommandHandler } from '@nestjs/cqrs';
import {
  changedFederation,
  decideFederate,
  decideUnfederate,
  notFound,
  type Domain,
  type Federation,
  type Patch,
} from '#domain';
import { oidcIssuer } from '#schema';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { domainChain, verifiedParents } from '../../core/state/domain-chain.js';

export async function federate(
  work: UnitOfWork,
  domain: Domain,
  federation: Federation,
): Promise<Federation> {
  const parents = verifiedParents(await domainChain(work.tenant, domain.id));
  if (federation.preferredAuthenticationProtocol === 'oidc') {
    oidcIssuer.read(federation.issuerUri, 'issuerUri');
  }
  await work.record(decideFederate({ domain, parents }, federation));
  return federation;
}

interface FederationKey {
  readonly name: string;
  readonly id: string;
}

export function federationIn(domain: Domain, id: string): Federation {
  if (domain.federation?.id !== id.toLowerCase()) throw notFound(id);
  return domain.federation;
}

interface FederationInput {
  readonly name: string;
  readonly federation: Federation;
}

export class Federate extends DirectoryCommand<FederationInput, Federation> {}

@CommandHandler(Federate)
export class FederateHandler extends QueuedHandler<Federate> {
  protected async run(work: UnitOfWork, input: FederationInput): Promise<Federation> {
    return federate(work, await work.tenant.require(input.name, 'domain'), input.federation);
  }
}

interface FederationUpdate extends FederationKey {
  readonly changes: Patch<Federation>;
}

export class UpdateFederation extends DirectoryCommand<FederationUpdate, Federation> {}

@CommandHandler(UpdateFederation)
export class UpdateFederationHandler extends QueuedHandler<UpdateFederation> {
  protected async run(work: UnitOfWork, input: FederationUpdate): Promise<Federation> {
    const domain = await work.tenant.require(input.name, 'domain');
    const federation = changedFederation(federationIn(domain, input.id), input.changes);
    return federate(work, domain, federation);
  }
}

export class Unfederate extends DirectoryCommand<FederationKey, void> {}

@CommandHandler(Unfederate)
export class UnfederateHandler extends QueuedHandler<Unfederate> {
  protected async run(work: UnitOfWork, { name, id }: FederationKey): Promise<void> {
    const domain = await work.tenant.require(name, 'domain');
    federationIn(domain, id);
    await work.record(decideUnfederate(domain));
  }
}
