import { randomUUID } from 'node:crypto';
import { REPLY_URL } from '../contender.js';
import { certificateIn } from '../load/token-checks.js';
import type { SamlApplication } from './saml-workload.js';
import type { WritableTenant } from './tenantry-client.js';

/** A new service provider, with a signing certificate of its own. */
export async function registerSamlApplication(
  { client, tenant, headers }: WritableTenant,
  signatures: 1 | 2,
): Promise<SamlApplication> {
  const entityId = `urn:bench:${randomUUID()}`;
  const { id, appId } = await client.json<{ id: string; appId: string }>(
    '/v1.0/servicePrincipals',
    {
      json: {
        displayName: 'Example Vendor',
        servicePrincipalNames: [entityId],
        replyUrls: [REPLY_URL],
        preferredSingleSignOnMode: 'saml',
        ...(signatures === 1 && { tokenPolicy: { samlSigning: 'assertion' } }),
      },
      headers,
    },
  );
  const principal = `/v1.0/servicePrincipals/${id}`;
  const { thumbprint } = await client.json<{ thumbprint: string }>(
    `${principal}/addTokenSigningCertificate`,
    { json: {}, headers },
  );
  const json = { preferredTokenSigningKeyThumbprint: thumbprint };
  await client.send(principal, { method: 'PATCH', json, headers });
  const endpoint = `/${tenant.id}/saml2`;
  const certificate = certificateIn(
    (await client.send(`${endpoint}/metadata?appid=${appId}`)).text,
  );
  return { endpoint, entityId, certificate, signatures };
}
