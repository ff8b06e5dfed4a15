import { GRAPH_APP_ID } from '#domain';
import { REPLY_URL } from '../contender.js';
import type { Client } from '../load/client.js';
import type { ClientCredentials } from './openid-workload.js';

export interface WritableTenant {
  readonly client: Client;
  readonly tenant: { readonly id: string; readonly domain: string };
  /** Of a caller who may write, and whose writes wait until they are live. */
  readonly headers: Record<string, string>;
}

/** A new client, to which an administrator has granted `scope`. It can be public too. */
export async function registerClient(
  { client, headers }: WritableTenant,
  scope: string,
): Promise<ClientCredentials> {
  const post = <Made>(path: string, json: object): Promise<Made> =>
    client.json(`/v1.0/${path}`, { json, headers });
  const { appId, passwordCredentials } = await post<{
    appId: string;
    passwordCredentials: [{ secretText: string }];
  }>('applications', {
    displayName: 'Example Client',
    isFallbackPublicClient: true,
    web: { redirectUris: [REPLY_URL] },
    passwordCredentials: [{}],
  });
  const principal = await post<{ id: string }>('servicePrincipals', { appId });
  const graph = await client.json<{ id: string }>(
    `/v1.0/servicePrincipals(appId='${GRAPH_APP_ID}')`,
    { headers },
  );
  const grant = {
    clientId: principal.id,
    resourceId: graph.id,
    consentType: 'AllPrincipals',
    scope,
  };
  await post('oauth2PermissionGrants', grant);
  return { client_id: appId, client_secret: passwordCredentials[0].secretText };
}
