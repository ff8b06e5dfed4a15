import { invalid } from '#domain';
import type { Call } from '../../graph/call.js';
import type { GraphRoute } from '../../graph/route.js';
import { openToOwners } from '../../graph/signed-in-user.js';
import { withUpsert } from '../../graph/upsert.js';
import { createRoute, updateRoute } from '../../graph/write-routes.js';
import {
  CREATE_APPLICATIONS,
  openToOwningClients,
  WRITE_APPLICATIONS,
} from '../ownership/owning-clients.js';
import {
  amendRegistration,
  register,
  registrationRoutes,
  type ApplicationBody,
  type RegistrationBody,
} from '../registrations/registration.routes.js';
import { APPLICATIONS } from './application.resource.js';
import {
  FEDERATED_CREDENTIAL_READS,
  FEDERATED_CREDENTIAL_WRITES,
} from './federated-credential.routes.js';
import { LOGO_READ, LOGO_WRITES } from './logo.routes.js';

/** A switch that is off is stored as absent, so that sending back what was read is no change. */
function asStoredSwitch(value: boolean | null | undefined): true | null | undefined {
  return value === false ? null : value;
}

/** Applications are stored flat, and under a principal's property names. */
export function asStored(body: ApplicationBody): RegistrationBody {
  const { api, web = {}, spa, publicClient, identifierUris, ...rest } = body;
  return {
    ...rest,
    ...api,
    servicePrincipalNames: identifierUris,
    // Graph shows one list in two forms, and a script that sends back what it read has both.
    replyUrls: web.redirectUris ?? web.redirectUriSettings?.map(({ uri }) => uri),
    replyUrlIndexes: web.redirectUriSettings?.flatMap(({ uri, index }) =>
      index === undefined ? [] : { uri, index },
    ),
    homepage: web.homePageUrl,
    logoutUrl: web.logoutUrl,
    backChannelLogoutUrl: web.backChannelLogoutUrl,
    enableIdTokenIssuance: asStoredSwitch(web.implicitGrantSettings?.enableIdTokenIssuance),
    enableAccessTokenIssuance: asStoredSwitch(web.implicitGrantSettings?.enableAccessTokenIssuance),
    spaRedirectUris: spa?.redirectUris,
    publicClientRedirectUris: publicClient?.redirectUris,
  };
}

function create(call: Call, body: ApplicationBody): Promise<object> {
  if (body.appId && call.caller.kind !== 'operator') {
    throw invalid("Property 'appId' is chosen by the server. Only the operator may set it.");
  }
  return register(call, 'application', asStored(body));
}

const update = updateRoute(APPLICATIONS, WRITE_APPLICATIONS, (call, id, body) =>
  amendRegistration(call, 'application', id, asStored(body)),
);

export const APPLICATION_ROUTES: GraphRoute[] = [
  createRoute(APPLICATIONS, CREATE_APPLICATIONS, create),
  ...FEDERATED_CREDENTIAL_READS,
  LOGO_READ,
  ...openToOwners(
    ...openToOwningClients(APPLICATIONS, update).map((route) =>
      withUpsert(route, { resource: APPLICATIONS, permissions: CREATE_APPLICATIONS, create }),
    ),
    ...openToOwningClients(
      APPLICATIONS,
      ...registrationRoutes(APPLICATIONS),
      ...FEDERATED_CREDENTIAL_WRITES,
      ...LOGO_WRITES,
    ),
  ),
];
