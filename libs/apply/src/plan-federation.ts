import { domainPath, route } from '#client';
import { differences } from '#domain';
import type { FederationResponse } from '#schema';
import type { Given } from './format.js';
import type { UserContext } from './plan-objects.js';
import type { Wanted } from './read-file.js';
import type { TenantPlan } from './tenant-plan.js';

/** Federates a domain, or changes those of its provider's settings that the file names. */
export async function planFederation(
  plan: TenantPlan,
  { given, place }: Wanted<Given<'federation'>>,
  { domainStatusOf }: UserContext,
): Promise<void> {
  const { domain = '', ...settings } = given;
  if (domainStatusOf(domain) === 'unverified') {
    return place.problem(`${domain} is not a verified domain of this tenant. Add it to domains.`);
  }
  const path = `${domainPath({ id: domain })}/federationConfiguration`;
  const held = (await plan.graph?.find<{ value: FederationResponse[] }>(path))?.value[0];
  const what = `federation of ${domain}`;
  if (!held) {
    return plan.step('federations', 'create', what, place, (graph) =>
      graph.post(path, settings).then(() => []),
    );
  }
  const changes = differences<object>(held, settings);
  const changed = Object.keys(changes).join(', ');
  if (!changed) return;
  plan.step('federations', 'update', `${what}: ${changed}`, place, (graph) =>
    graph.patch(path + route`/${held.id}`, changes),
  );
}
