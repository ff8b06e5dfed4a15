import { randomUUID } from 'node:crypto';
import type { Federation } from '#domain';
import {
  FEDERATION_PROPERTIES,
  FederationResponse,
  showWhole,
  schemaOf,
  withoutNulls,
} from '#schema';
import { clientSecretBinding } from '#secrets';
import { publicationOf } from '#sign-in';
import type { Call } from '../../graph/call.js';
import { idOf, objectAt } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { readUpdate } from '../../graph/sent-back.js';
import { shortListRoutes } from '../../graph/short-list.js';
import { actionRoute } from '../../graph/write-routes.js';
import { DOMAINS } from './domain.resource.js';
import { Federate, federationIn, Unfederate, UpdateFederation } from './federation.commands.js';

/** Whoever sets a domain's provider can sign in as any of its users, administrators included. */
const permissions = ['RoleManagement.ReadWrite.Directory'] as const;
const READ = [...DOMAINS.read, ...permissions];
const path = 'domains/{id}/federationConfiguration';
const response = FederationResponse;

async function shown(call: Call, federation: Federation): Promise<FederationResponse> {
  const read = await publicationOf(call.services.expiring, call.tenantId, federation);
  const signingCertificateUpdateStatus = read && {
    certificateUpdateResult: read.failure ?? 'Success',
    lastRunDateTime: new Date(read.askedAt).toISOString(),
  };
  const type = { '@odata.type': '#microsoft.graph.internalDomainFederation' };
  const settings = { ...federation, signingCertificateUpdateStatus };
  return { ...type, ...showWhole(FEDERATION_PROPERTIES, settings) };
}

/** A response shows the secret as null, so a null that is sent back leaves it as it is. */
function sealed(
  call: Call,
  id: string,
  secret?: string | null,
): Pick<Federation, 'sealedClientSecret'> {
  if (!secret) return {};
  const binding = clientSecretBinding(call.tenantId, id.toLowerCase());
  return { sealedClientSecret: call.services.keyring.seal(Buffer.from(secret), binding) };
}

async function shownAt(call: Call): Promise<FederationResponse> {
  const domain = await objectAt(call, DOMAINS);
  return shown(call, federationIn(domain, call.key('federationId').value));
}

export const FEDERATION_ROUTES: GraphRoute[] = [
  ...shortListRoutes({
    path,
    key: 'federationId',
    what: "a domain's federation settings, of which there is at most one",
    permissions: READ,
    graphType: 'internalDomainFederation',
    item: response,
    read: async (call) => {
      const { id, federation } = await objectAt(call, DOMAINS);
      const items = federation ? [await shown(call, federation)] : [];
      return { context: `domains('${id}')/federationConfiguration`, items };
    },
  }),
  actionRoute({
    path,
    permissions,
    summary: 'Federate a domain to its own provider',
    status: 201,
    parameters: FEDERATION_PROPERTIES,
    response,
    handle: async (call, { clientSecret, ...body }) => {
      const id = randomUUID();
      const federation = {
        id,
        preferredAuthenticationProtocol: 'wsFed' as const,
        ...withoutNulls(body),
        ...sealed(call, id, clientSecret),
      };
      const name = await idOf(call, DOMAINS);
      return shown(call, await call.execute(Federate, { name, federation }));
    },
  }),
  {
    method: 'PATCH',
    path: `${path}/{federationId}`,
    permissions,
    summary: "Update a domain's federation settings",
    status: 204,
    body: schemaOf(FEDERATION_PROPERTIES, 'update'),
    handle: async (call) => {
      const id = call.key('federationId').value;
      const { clientSecret, ...changes } = await readUpdate(FEDERATION_PROPERTIES, call.body, () =>
        shownAt(call),
      );
      await call.execute(UpdateFederation, {
        name: await idOf(call, DOMAINS),
        id,
        changes: { ...changes, ...sealed(call, id, clientSecret) },
      });
    },
  },
  {
    method: 'DELETE',
    path: `${path}/{federationId}`,
    permissions,
    summary: 'Make a domain managed again',
    status: 204,
    handle: async (call) =>
      call.execute(Unfederate, {
        name: await idOf(call, DOMAINS),
        id: call.key('federationId').value,
      }),
  },
];
