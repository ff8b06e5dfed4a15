import { fetchMetadata, quote } from '#federation';
import { tenantIdOf } from '#relying-party';
import { normalizeDomain, type Customer, type CustomerList } from './customer-list.js';

export interface Product {
  readonly appId: string;
  readonly displayName: string;
  readonly replyUrl: string;
  /** Any tenant's metadata; customers' is on the same origin. */
  readonly metadataUrl: string;
  readonly ca?: string | Buffer;
}

export interface Onboarding {
  readonly customer: Customer;
  /** What the customer's administrator runs to provision the application, for a POSIX shell. */
  readonly command: string;
}

/** As one argument of a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function provisioningCommand({ appId, displayName, replyUrl }: Product, domain: string): string {
  const flags = {
    tenant: domain,
    'app-id': appId,
    'display-name': displayName,
    'reply-url': replyUrl,
  };
  const words = Object.entries(flags).map(([flag, value]) => `--${flag} ${shellWord(value)}`);
  return `tenantry sp create ${words.join(' ')}`;
}

async function resolveTenantId({ metadataUrl, ca }: Product, domain: string): Promise<string> {
  const url = new URL('/FederationMetadata/2007-06/FederationMetadata.xml', metadataUrl);
  url.searchParams.set('realm', domain);
  const { entityId } = await fetchMetadata(url.href, { ca }).catch((cause: Error) => {
    throw new Error(`No tenant was found for ${domain}. ${cause.message}`, { cause });
  });
  const tenantId = tenantIdOf(entityId);
  if (!tenantId) throw new Error(`The entityID ${quote(entityId)} of ${domain} names no tenant.`);
  return tenantId;
}

/** Makes the tenant that holds this domain a customer. No web route leads here. */
export async function onboard(
  product: Product,
  customers: CustomerList,
  domainName: string,
): Promise<Onboarding> {
  const domain = normalizeDomain(domainName);
  if (!domain) throw new Error(`${quote(domainName)} is not a domain name.`);
  const customer = await customers.add(await resolveTenantId(product, domain), domain);
  return { customer, command: provisioningCommand(product, domain) };
}
