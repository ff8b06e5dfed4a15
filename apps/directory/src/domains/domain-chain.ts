import { domainAndParents, standingOf, type Domain, type DomainStanding } from '#domain';
import type { StateReader } from '../commits/state-reader.js';

/** The tenant's domain of this name and each one above it, or undefined where it has none. */
export async function domainChain(
  state: StateReader,
  name: string,
): Promise<(Domain | undefined)[]> {
  const names = domainAndParents(name);
  const found = await state.findAll(names, 'domain');
  return names.map((each) => found.find(({ id }) => id === each));
}

export function verifiedParents(chain: readonly (Domain | undefined)[]): Domain[] {
  return chain.slice(1).flatMap((domain) => (domain?.isVerified ? domain : []));
}

export async function domainStanding(state: StateReader, name: string): Promise<DomainStanding> {
  return standingOf(await domainChain(state, name));
}
