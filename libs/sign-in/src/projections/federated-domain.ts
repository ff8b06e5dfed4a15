import { domainAndParents, federationOf, live, type Federation } from '#domain';
import type { LogView } from './log-view.js';

export interface FederatedDomain {
  /** The domain that carries the federation: the one asked about, or a parent. */
  readonly root: string;
  readonly federation: Federation;
}

/** Names one federation, in a session or a sign-in that is under way. */
export interface FederationReference {
  readonly root: string;
  readonly id: string;
}

/** Undefined for a managed domain. The name must be in lower case. */
export function federatedDomain(
  tenant: LogView,
  name: string,
): Promise<FederatedDomain | undefined> {
  return tenant.derived(`federation:${name}`, () => findFederation(tenant, name));
}

async function findFederation(tenant: LogView, name: string): Promise<FederatedDomain | undefined> {
  const names = domainAndParents(name);
  const objects = await tenant.objects(names);
  const chain = names.map((id) =>
    live(
      objects.find((object) => object.id === id),
      'domain',
    ),
  );
  const federation = federationOf(chain);
  const root = federation && chain.find((domain) => domain?.federation === federation)?.id;
  return federation && root ? { root, federation } : undefined;
}

/** Also true when neither is federated. */
export function isSameFederation(
  domain: FederatedDomain | undefined,
  reference: FederationReference | undefined,
): boolean {
  return domain?.root === reference?.root && domain?.federation.id === reference?.id;
}
