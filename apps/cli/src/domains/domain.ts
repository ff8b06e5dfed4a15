import { domainToASCII } from 'node:url';
import { route, type Api } from '../connection/index.js';
import { Failure } from '../failures.js';
import { printable } from '../terminal/text.js';

export interface Domain {
  readonly id: string;
  readonly authenticationType: 'Managed' | 'Federated';
  readonly isDefault: boolean;
  readonly isVerified: boolean;
}

export function domainPath({ id }: Pick<Domain, 'id'>): string {
  return route`/domains/${id}`;
}

export async function findDomain(graph: Api, name: string): Promise<Domain> {
  const domain = await graph.find<Domain>(domainPath({ id: domainToASCII(name) || name }));
  if (domain) return domain;
  throw new Failure(`The tenant has no domain "${printable(name)}". See \`tenantry domain list\`.`);
}
