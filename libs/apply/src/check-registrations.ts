import { FIRST_CLIENT } from '#client';
import {
  BUILT_IN_PRINCIPALS,
  checkFederatedCredential,
  checkLists,
  checkOAuthSettings,
  fold,
  RESERVED_APP_IDS,
  type Lists,
} from '#domain';
import { checkCredentials } from './credentials.js';
import type { Given } from './format.js';
import { attempt } from './read-entry.js';
import type { Wanted } from './wanted.js';

const TAKEN_NAMES = [FIRST_CLIENT, ...BUILT_IN_PRINCIPALS.map(({ displayName }) => displayName)];

export async function checkRegistration({
  given,
  place,
}: Wanted<Given<'application'> & Given<'servicePrincipal'>>): Promise<void> {
  const { appId = '', displayName, identifierUris, servicePrincipalNames, appRoles } = given;
  if (!('appId' in given) && !('displayName' in given)) {
    place.problem('A service principal needs displayName or appId.');
  }
  const isTaken = TAKEN_NAMES.some((name) => fold(name) === fold(displayName ?? ''));
  if (appId ? RESERVED_APP_IDS.includes(appId) : isTaken) {
    place.problem(`${displayName ?? appId} comes with the tenant, and a file cannot describe it.`);
  }
  const lists: Record<string, Lists> = {
    servicePrincipalNames: { servicePrincipalNames },
    identifierUris: { servicePrincipalNames: identifierUris },
    replyUrls: { replyUrls: given.replyUrls },
    web: { replyUrls: given.web?.redirectUris },
    appRoles: { appRoles },
  };
  for (const [name, list] of Object.entries(lists)) {
    await attempt(place.at(name), () => checkLists(list, appId, []));
  }
  checkCredentials(given, place);
}

/** The file's names for what Graph takes by id, each with the property that it stands for. */
function twinsIn(given: Given<'application'>): [keyof Given<'application'>, string, unknown][] {
  return [
    ['apiPermissions', 'requiredResourceAccess', given.requiredResourceAccess],
    ['preAuthorizedClients', 'api.preAuthorizedApplications', given.api?.preAuthorizedApplications],
    ['knownClients', 'api.knownClientApplications', given.api?.knownClientApplications],
  ];
}

export async function checkApplication({
  given,
  place,
}: Wanted<Given<'application'>>): Promise<void> {
  for (const [name, twin, value] of twinsIn(given)) {
    if (given[name] && value) place.at(name).problem(`Give ${name} or ${twin}, not both.`);
  }
  const { web, spa, publicClient, api } = given;
  const uris = {
    replyUrls: web?.redirectUris && [...new Set(web.redirectUris)],
    spaRedirectUris: spa?.redirectUris,
    publicClientRedirectUris: publicClient?.redirectUris,
  };
  // Where the file lists no scopes, only the directory knows which there are.
  const settings = api?.oauth2PermissionScopes ? api : { ...api, preAuthorizedApplications: [] };
  await attempt(place, () => checkOAuthSettings(uris));
  await attempt(place.at('api'), () => checkOAuthSettings(settings));
  const { federatedIdentityCredentials: federated = [] } = given;
  for (const [index, credential] of federated.entries()) {
    await attempt(place.at('federatedIdentityCredentials', index), () =>
      checkFederatedCredential(credential, federated.slice(0, index)),
    );
  }
}
