import {
  enabledScope,
  GRAPH_APP_ID,
  live,
  permissionScopesOf,
  scopeValues,
  uniqueName,
  type PermissionGrant,
} from '#domain';
import { withApplication, type LogView, type RegisteredApp } from '#sign-in';
import type { AccountRequest } from '../frame/account-pages.js';
import { principalsWith } from '../frame/principals.js';

/** Administrators' consents are looked up for this many applications. */
const MOST_CLIENTS = 100;

/** What one application may do, in the words of the consent page. */
export interface ShownConsent {
  readonly clientId: string;
  readonly clientName: string;
  readonly permissions: { readonly title: string; readonly resourceName: string }[];
}

export async function grantsWith(
  tenant: LogView,
  ids: readonly string[],
): Promise<PermissionGrant[]> {
  const objects = await tenant.objects(ids);
  return objects.flatMap((object) => live(object, 'oauth2PermissionGrant') ?? []);
}

async function appWith(
  { snapshot, tenant }: AccountRequest,
  principalId: string,
): Promise<RegisteredApp | undefined> {
  const principal = live(await tenant.object(principalId), 'servicePrincipal');
  return principal && withApplication(snapshot, tenant, principal);
}

/**
 * The grants for all users that these clients have on Graph, on the APIs that they list, and on
 * those where the user has a grant. The projections find a grant only by both of its ends.
 */
export async function grantsForAll(
  request: AccountRequest,
  clientIds: readonly string[],
  own: readonly PermissionGrant[],
): Promise<PermissionGrant[]> {
  const { tenant } = request;
  const names = new Set<string>();
  for (const clientId of [...new Set(clientIds)].slice(0, MOST_CLIENTS)) {
    const listed = (await appWith(request, clientId))?.home?.application.requiredResourceAccess;
    const appIds = [GRAPH_APP_ID, ...(listed ?? []).map(({ resourceAppId }) => resourceAppId)];
    const resourceIds = [
      ...(await principalsWith(tenant, appIds)).map(({ id }) => id),
      ...own.flatMap((grant) => (grant.clientId === clientId ? grant.resourceId : [])),
    ];
    for (const id of resourceIds) names.add(uniqueName.permissionGrant(clientId, id));
  }
  const rows = await tenant.rows([...names]);
  return grantsWith(
    tenant,
    rows.map(({ owner }) => owner),
  );
}

/** One entry for each application, by name. A grant counts for nothing while an end is gone. */
export async function inWords(
  request: AccountRequest,
  grants: readonly PermissionGrant[],
): Promise<ShownConsent[]> {
  const consents = new Map<string, ShownConsent>();
  for (const { clientId, resourceId, scope } of grants) {
    const client = await appWith(request, clientId);
    const resource = await appWith(request, resourceId);
    if (!client || !resource) continue;
    const clientName = client.principal.displayName;
    const consent = consents.get(clientId) ?? { clientId, clientName, permissions: [] };
    consents.set(clientId, consent);
    const offered = permissionScopesOf(resource.principal, resource.home?.application);
    for (const value of scopeValues(scope)) {
      const known = enabledScope(offered, value);
      const title = known?.userConsentDisplayName ?? known?.adminConsentDisplayName ?? value;
      consent.permissions.push({ title, resourceName: resource.principal.displayName });
    }
  }
  return [...consents.values()].sort((a, b) => a.clientName.localeCompare(b.clientName));
}
