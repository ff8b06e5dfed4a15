import { invalid } from '#domain';
import { ProvisioningResponse } from '#schema';
import { objectAt } from '../../graph/object-lookup.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { openToOwners } from '../../graph/signed-in-user.js';
import { createRoute, updateRoute } from '../../graph/write-routes.js';
import { assignmentRoutes } from '../assignments/assignment.routes.js';
import {
  CREATE_APPLICATIONS,
  isOwningClient,
  openToOwningClients,
  requireOwnApplication,
  WRITE_APPLICATIONS,
} from '../ownership/owning-clients.js';
import {
  amendRegistration,
  register,
  registrationRoutes,
} from '../registrations/registration.routes.js';
import { ReadProvisioning } from './provisioning.js';
import { SAML_SETUP_ROUTES } from './saml-setup.routes.js';
import { SERVICE_PRINCIPALS } from './service-principal.resource.js';
import { ADD_SIGNING_CERTIFICATE } from './signing-certificate.routes.js';
import { withoutImpliedPasswords } from './signing-passwords.js';

export const SERVICE_PRINCIPAL_ROUTES: GraphRoute[] = [
  createRoute(SERVICE_PRINCIPALS, CREATE_APPLICATIONS, async (call, body) => {
    if (!body.appId && !body.displayName) {
      throw invalid(
        "Give an application's 'appId', or a 'displayName' for a stand-alone service principal.",
      );
    }
    if (body.appId && isOwningClient(call)) await requireOwnApplication(call, body.appId);
    return register(call, 'servicePrincipal', body);
  }),
  ...openToOwners(
    ...openToOwningClients(
      SERVICE_PRINCIPALS,
      updateRoute(
        SERVICE_PRINCIPALS,
        WRITE_APPLICATIONS,
        (call, id, body) => amendRegistration(call, 'servicePrincipal', id, body),
        withoutImpliedPasswords,
      ),
      ...registrationRoutes(SERVICE_PRINCIPALS),
      ADD_SIGNING_CERTIFICATE,
    ),
    ...assignmentRoutes(SERVICE_PRINCIPALS, 'appRoleAssignedTo', 'resourceId'),
  ),
  // An owner decides who holds the principal's roles, but not which roles of others it holds.
  ...assignmentRoutes(SERVICE_PRINCIPALS, 'appRoleAssignments', 'principalId'),
  ...SAML_SETUP_ROUTES,
  typedRoute({
    method: 'GET',
    path: 'servicePrincipals/{id}/provisioning',
    permissions: SERVICE_PRINCIPALS.read,
    summary: 'Whether SYNC has provisioned it, and what a relying party needs',
    response: ProvisioningResponse,
    handle: async (call) =>
      call.services.queries.execute(
        new ReadProvisioning(call.tenantId, await objectAt(call, SERVICE_PRINCIPALS)),
      ),
  }),
];
