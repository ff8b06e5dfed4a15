import {
  allowsPasswordReset,
  allowsUserConsent,
  domainPath,
  route,
  SCIM_TOKENS_PATH,
  type Entry,
  type Properties,
} from '#client';
import {
  BRANDING_PROPERTIES,
  DOMAIN_PROPERTIES,
  FEDERATION_PROPERTIES,
  ORGANIZATION_PROPERTIES,
  type BrandingResponse,
  type DomainResponse,
  type ScimTokenResponse,
  type SkuResponse,
} from '#schema';
import { FORMAT } from '../format.js';
import { skuEntry } from '../plan-organization.js';
import { byText, type Inventory } from './inventory.js';

async function federationEntry(inventory: Inventory, domain: string): Promise<Properties[]> {
  const held = await inventory.graph.list<Entry>(
    `${domainPath({ id: domain })}/federationConfiguration`,
  );
  return held.map((federation) => {
    const settings = inventory.properties(
      `the federation of ${domain}`,
      federation,
      FEDERATION_PROPERTIES,
      Object.keys(FORMAT.federation),
    );
    if (!settings.clientId) return { domain, ...settings };
    const env = `CLIENT_SECRET_${domain.toUpperCase().replace(/\W/g, '_')}`;
    inventory.omit(`The client secret for the provider of ${domain}: apply reads it from ${env}.`);
    return { domain, ...settings, clientSecret: { env } };
  });
}

export async function domainEntries(
  inventory: Inventory,
  all: readonly DomainResponse[],
): Promise<Properties> {
  const verified = all.filter(
    ({ id, isVerified }) =>
      isVerified || inventory.omit(`The domain ${id}, which is not verified.`),
  );
  const federations: Properties[] = [];
  for (const domain of verified.sort((a, b) => byText(a.id, b.id))) {
    // The file has only a domain's name, so this is called for the omissions that it reports.
    inventory.properties(domain.id, domain, DOMAIN_PROPERTIES, ['id', 'isDefault']);
    if (domain.authenticationType === 'Federated')
      federations.push(...(await federationEntry(inventory, domain.id)));
  }
  const others = verified.filter(({ id }) => id !== inventory.domain);
  return {
    domains: others.map(({ id }) => id),
    defaultDomain: others.find(({ isDefault }) => isDefault)?.id,
    federations,
  };
}

export async function settingEntries(
  inventory: Inventory,
  organization: Entry,
): Promise<Properties> {
  const { graph } = inventory;
  const path = route`/organization/${organization.id}/branding`;
  const branding = await graph.get<BrandingResponse>(path);
  const logo = branding.bannerLogoRelativeUrl && (await graph.get<Buffer>(`${path}/bannerLogo`));
  const skus = (await graph.list<SkuResponse>('/subscribedSkus')).map(skuEntry);
  const keysOf = ({ schema }: { schema: { properties?: unknown } }): string[] =>
    Object.keys(schema.properties ?? {});
  const tokens = await graph.list<ScimTokenResponse>(SCIM_TOKENS_PATH);
  return {
    scimTokens: tokens.map(({ displayName }) => displayName).sort(byText),
    userConsent: await allowsUserConsent(graph),
    passwordReset: await allowsPasswordReset(graph),
    organization: inventory.properties(
      'the organization',
      { ...organization, displayName: null },
      ORGANIZATION_PROPERTIES,
      keysOf(FORMAT.tenant.organization),
    ),
    branding: {
      ...inventory.properties(
        'the branding',
        branding,
        BRANDING_PROPERTIES,
        keysOf(FORMAT.tenant.branding),
      ),
      bannerLogo: logo ? logo.toString('base64') : null,
    },
    skus: skus.sort((a, b) => byText(a.skuId, b.skuId)),
  };
}
