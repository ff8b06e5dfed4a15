import { event, type NewEvent } from '../events/event.js';
import { globalNameId } from '../model/global-names.js';
import { federationOf } from '../model/names.js';
import type { Federation } from '../model/federation.js';
import type { Domain, GlobalNameClaim } from '../model/tenancy.js';
import { updated } from './differences.js';
import { checkFederation } from './federation.js';
import { nameClaimed, nameReleased } from './global-names.js';
import { invalid, Refusal } from './refusal.js';
import type { DomainStatus } from './users.js';

/** Events for a tenant's log and for the system log, to be stored together. */
export interface TwoLogs {
  readonly tenant: NewEvent[];
  readonly system: NewEvent[];
}

/** `chain` is the tenant's domain of that name, or undefined, and then its parents. */
export function domainStatusOf(chain: readonly (Domain | undefined)[]): DomainStatus {
  if (!chain[0]?.isVerified) return 'unverified';
  return federationOf(chain) ? 'federated' : 'managed';
}

export interface DomainState {
  readonly tenantId: string;
  readonly name: string;
  readonly domain: Domain | undefined;
  /** The tenant's verified domains above this one. */
  readonly parents: readonly Domain[];
  readonly claim: GlobalNameClaim | undefined;
  /** The tenant that has verified the nearest domain above this one. */
  readonly parentOwnerId: string | undefined;
}

/** A subdomain needs no proof, unless another tenant has verified a domain in between. */
function inheritsProof({ tenantId, parents, parentOwnerId }: DomainState): boolean {
  return parents.length > 0 && parentOwnerId === tenantId;
}

export function decideAddDomain(state: DomainState, verificationToken: string): TwoLogs {
  const { tenantId, name, domain, claim } = state;
  if (domain) throw invalid('Another object with the same value for property id already exists.');
  const isVerified = inheritsProof(state) && !claim;
  const data = { isVerified, isDefault: false, isInitial: false, verificationToken };
  return {
    tenant: [event('DomainAdded', { objectType: 'domain', id: name }, data)],
    system: isVerified ? [nameClaimed(globalNameId.domain(name), tenantId)] : [],
  };
}

export function domainInUse(name: string): Refusal {
  return new Refusal('conflict', `The domain ${name} is verified in another tenant.`);
}

/** `proven` says that DNS has the domain's TXT record, or that the operator vouches for it. */
export function decideVerifyDomain(
  state: DomainState & { domain: Domain },
  proven: boolean,
): TwoLogs {
  const { tenantId, name, domain, claim } = state;
  if (domain.isVerified) return { tenant: [], system: [] };
  if (!proven && !inheritsProof(state)) {
    throw invalid(
      `Domain verification failed: ${name} has no TXT record '${domain.verificationToken}'.`,
    );
  }
  if (claim) throw domainInUse(name);
  return {
    tenant: [event('DomainVerified', domain, { isVerified: true })],
    system: [nameClaimed(globalNameId.domain(name), tenantId)],
  };
}

export function decideUpdateDomain(
  { domain, defaults }: { domain: Domain; defaults: readonly Domain[] },
  { isDefault = domain.isDefault }: { isDefault?: boolean },
): NewEvent[] {
  if (isDefault === domain.isDefault) return [];
  if (!isDefault) throw invalid('Make another domain the default instead.');
  if (!domain.isVerified) throw invalid('Only a verified domain can be the default.');
  return [
    ...defaults.flatMap((other) => updated('DomainUpdated', other, { isDefault: false })),
    ...updated('DomainUpdated', domain, { isDefault: true }),
  ];
}

export function decideRemoveDomain(state: {
  domain: Domain;
  users: number;
  subdomains: number;
}): TwoLogs {
  const { domain, users, subdomains } = state;
  if (domain.isInitial) throw invalid("A tenant's initial domain cannot be removed.");
  if (domain.isDefault) throw invalid('The default domain cannot be removed.');
  if (users > 0) {
    const names = users === 1 ? '1 user name ends' : `${users} user names end`;
    throw invalid(`The domain is in use: ${names} in it.`);
  }
  if (domain.isVerified && subdomains > 0) throw invalid('Remove its subdomains first.');
  return {
    tenant: [...decideUnfederate(domain), event('DomainRemoved', domain)],
    system: domain.isVerified ? [nameReleased(globalNameId.domain(domain.id))] : [],
  };
}

export function decideFederate(
  { domain, parents }: { domain: Domain; parents: readonly Domain[] },
  federation: Federation,
): NewEvent[] {
  if (!domain.isVerified) throw invalid('Only a verified domain can be federated.');
  const root = parents.at(-1);
  if (root && !domain.federation) {
    throw invalid(`${domain.id} follows its root domain: federate ${root.id} instead.`);
  }
  if (domain.federation && domain.federation.id !== federation.id) {
    throw new Refusal('conflict', 'Domain already has Federation Configuration set.');
  }
  checkFederation(federation, domain.federation);
  return updated('DomainFederated', domain, { federation });
}

export function decideUnfederate(domain: Domain): NewEvent[] {
  return updated('DomainUnfederated', domain, { federation: null });
}
