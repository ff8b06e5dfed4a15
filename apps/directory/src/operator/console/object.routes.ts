import { fold, notFound } from '#domain';
import {
  APPLICATION_LIST_EDITS,
  CertificateResponse,
  LIST_EDITS,
  listOf,
  PrivilegesResponse,
  TimelineResponse,
} from '#schema';
import { privilegesOf } from '../../core/callers/privileges.js';
import type { Call } from '../../graph/call.js';
import { idOf, objectAt } from '../../graph/object-lookup.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { APPLICATIONS } from '../../resources/applications/application.resource.js';
import { DOMAINS } from '../../resources/domains/domain.resource.js';
import {
  openToOwningClients,
  WRITE_APPLICATIONS,
} from '../../resources/ownership/owning-clients.js';
import { ownOriginsOf } from '../../resources/registrations/registration.routes.js';
import { SERVICE_PRINCIPALS } from '../../resources/service-principals/service-principal.resource.js';
import { EditLists, type ListEdits } from './list-edits.js';
import { trustedCertificates } from './metadata-settings.js';
import type { OAuthListEdits } from './oauth-list-edits.js';
import { ReadTimeline } from './timeline.js';

const EDITING = {
  permissions: WRITE_APPLICATIONS,
  forUsers: { owner: true },
  summary: 'Add or remove single items of its lists, and leave the others alone',
  status: 204,
} as const;

async function editLists(
  call: Call,
  resource: typeof APPLICATIONS | typeof SERVICE_PRINCIPALS,
  edits: ListEdits & OAuthListEdits,
): Promise<void> {
  const target = { type: resource.type, id: await idOf(call, resource) };
  return call.execute(EditLists, { ...target, edits, ownOrigins: ownOriginsOf(call) });
}

/** The routes that Tenantry adds to Graph's own objects. */
export const OBJECT_ROUTES: GraphRoute[] = [
  typedRoute({
    method: 'GET',
    path: 'servicePrincipals/{id}/timeline',
    permissions: SERVICE_PRINCIPALS.read,
    forUsers: { needsRole: true },
    summary: 'When each change was stored, published, received, due and live',
    response: TimelineResponse,
    handle: async (call) =>
      call.services.queries.execute(
        new ReadTimeline(call.tenantId, await objectAt(call, SERVICE_PRINCIPALS)),
      ),
  }),
  ...openToOwningClients(
    APPLICATIONS,
    actionRoute({
      path: 'applications/{id}/editLists',
      ...EDITING,
      parameters: APPLICATION_LIST_EDITS,
      handle: (call, edits) => editLists(call, APPLICATIONS, edits),
    }),
  ),
  ...openToOwningClients(
    SERVICE_PRINCIPALS,
    actionRoute({
      path: 'servicePrincipals/{id}/editLists',
      ...EDITING,
      parameters: LIST_EDITS,
      handle: (call, edits) => editLists(call, SERVICE_PRINCIPALS, edits),
    }),
  ),
  typedRoute({
    method: 'GET',
    path: 'directoryObjects/{id}/privileges',
    permissions: ['Directory.Read.All'],
    summary: 'The permissions that an object holds, or would hold once restored',
    response: PrivilegesResponse,
    handle: async (call) => {
      const { value: id } = call.key();
      const object = await call.state.object(fold(id));
      if (!object) throw notFound(id);
      return { value: [...new Set(await privilegesOf(call.state, object))] };
    },
  }),
  typedRoute({
    method: 'GET',
    path: 'domains/{id}/federationCertificates',
    permissions: DOMAINS.read,
    forUsers: { needsRole: true },
    summary: "The thumbprint and expiry of each certificate of a domain's own provider",
    response: listOf(CertificateResponse),
    handle: async (call) => {
      const { federation } = await objectAt(call, DOMAINS);
      return { value: federation ? await trustedCertificates(call, federation) : [] };
    },
  }),
];
