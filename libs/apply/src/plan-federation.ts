import { domainPath, route } from '#client';
import { changedFederation, checkFederation, differences, type Federation } from '#domain';
import { FEDERATION_PROPERTIES, readChanges, type FederationResponse } from '#schema';
import { Failure } from '#terminal';
import type { Given } from './format.js';
import type { UserContext } from './plan-people.js';
import { attempt } from './read-entry.js';
import type { TenantPlan } from './tenant-plan.js';
import type { Wanted } from './wanted.js';

type Settings = Omit<Given<'federation'>, 'domain' | 'metadata'>;

async function settingsIn(document: string, protocol: string | undefined): Promise<Settings> {
  const { federationSettingsOf, MetadataError, readProviderMetadata } = await import('#federation');
  try {
    const chosen = protocol === 'saml' || protocol === 'wsFed' ? ([protocol] as const) : undefined;
    const settings = federationSettingsOf(readProviderMetadata(document, chosen));
    const { clientSecret, ...read } = readChanges(FEDERATION_PROPERTIES, settings);
    return read;
  } catch (error) {
    throw error instanceof MetadataError ? new Failure(error.message) : error;
  }
}

/** Finds before anything is written what the directory would refuse of a new federation. */
function checkNew({ clientSecret, ...settings }: Settings): void {
  if (!settings.issuerUri) throw new Failure('A new federation needs metadata or issuerUri.');
  const blank: Federation = { id: '', issuerUri: '', preferredAuthenticationProtocol: 'wsFed' };
  checkFederation(changedFederation(blank, { ...settings, sealedClientSecret: clientSecret }));
}

/** Federates a domain, or changes those of its provider's settings that the file names. */
export async function planFederation(
  plan: TenantPlan,
  { given, place }: Wanted<Given<'federation'>>,
  { domainStatusOf }: UserContext,
): Promise<void> {
  const { domain = '', metadata, ...written } = given;
  if (domainStatusOf(domain) === 'unverified') {
    return place.problem(`${domain} is not a verified domain of this tenant. Add it to domains.`);
  }
  const path = `${domainPath({ id: domain })}/federationConfiguration`;
  const held = (await plan.graph?.find<{ value: FederationResponse[] }>(path))?.value[0];
  const protocol = written.preferredAuthenticationProtocol ?? held?.preferredAuthenticationProtocol;
  const read = metadata
    ? await attempt(place.at('metadata'), () => settingsIn(metadata, protocol ?? undefined))
    : {};
  if (!read) return;
  const settings = { ...read, ...written };
  const what = `federation of ${domain}`;
  if (!held) {
    await attempt(place, () => checkNew(settings));
    return plan.step('federations', 'create', what, place, (graph) =>
      graph.post(path, settings).then(() => []),
    );
  }
  // A secret cannot be read back, so it is sent only with another client or issuer.
  const { clientSecret, ...readable } = settings;
  const changes = differences<object>(held, readable);
  const changed = Object.keys(changes).join(', ');
  if (!changed) return;
  const secret = ('clientId' in changes || 'issuerUri' in changes) && { clientSecret };
  plan.step('federations', 'update', `${what}: ${changed}`, place, (graph) =>
    graph.patch(path + route`/${held.id}`, { ...changes, ...secret }),
  );
}
