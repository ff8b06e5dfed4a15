import { GRAPH_APP_ID } from '#domain';
import type { Api } from '../../support/http.js';
import { LOCATIONS, POLICIES, SECURITY_DEFAULTS } from '../../support/policies.js';

/** Each collection, with the lists that hang on its objects. */
const COLLECTIONS: Record<string, string[]> = {
  '/organization?$select=*': [],
  '/domains?$select=*': ['federationConfiguration'],
  '/subscribedSkus': [],
  '/users?$select=*&$expand=manager($select=id)': ['memberOf', 'appRoleAssignments'],
  '/groups?$select=*': ['members', 'owners'],
  '/applications?$select=*,keyCredentials': ['owners', 'federatedIdentityCredentials'],
  '/servicePrincipals?$select=*,keyCredentials': ['owners', 'memberOf', 'appRoleAssignedTo'],
  '/oauth2PermissionGrants': [],
  '/tenantry/scimTokens': [],
  [POLICIES]: [],
  [LOCATIONS]: [],
};

/** These record when something happened, or are part of a secret. */
const HISTORY =
  /^(@odata\.context|hint|signInActivity|membershipRuleProcessingStatus|(created|modified|renewed|lastUpdated|lastPasswordChange|signInSessionsValidFrom|onPremisesLastSync)DateTime)$/;

const byJson = (a: unknown, b: unknown) => JSON.stringify(a).localeCompare(JSON.stringify(b));

/**
 * All that Graph shows of a tenant. The ids of users, groups, applications and principals stay,
 * since a file keeps them. An id that a file does not keep is replaced by its object's name.
 */
export async function portraitOf(graph: Api, leftOut: (object: any) => boolean) {
  const [{ id: tenantId, verifiedDomains }] = await graph.list('/organization');
  const admin = `admin@${verifiedDomains.find(({ isInitial }: any) => isInitial).name}`;
  const names = new Map<string, string>([[tenantId, 'the tenant']]);
  const portrait: Record<string, any> = {
    branding: await graph.get(`/organization/${tenantId}/branding`),
    authorization: await graph.get('/policies/authorizationPolicy'),
    securityDefaults: await graph.get(SECURITY_DEFAULTS),
  };
  for (const role of await graph.list('/directoryRoles')) names.set(role.id, role.displayName);

  for (const [path, lists] of Object.entries(COLLECTIONS)) {
    const [collection = ''] = path.split('?');
    const keepsIds = path.includes('$select=*');
    const objects = [];
    for (const object of await graph.list(path)) {
      const isGiven = object.userPrincipalName === admin || object.appId === GRAPH_APP_ID;
      if (isGiven || (!keepsIds && object.displayName)) names.set(object.id, object.displayName);
      if (isGiven) delete object.securityIdentifier;
      if (leftOut(object) && object.appId !== GRAPH_APP_ID) continue;
      if (object.manager && leftOut(object.manager)) delete object.manager;
      if (object.info?.logoUrl) object.logo = (await graph.send('GET', object.info.logoUrl)).text;
      for (const list of lists) {
        const items = await graph.list(`${collection}/${object.id}/${list}`);
        const isLink = /^(members|owners|memberOf)$/.test(list);
        object[list] = items
          .filter((item) => !leftOut(item))
          .map(({ id, ...rest }) => (isLink ? id : rest));
      }
      objects.push(keepsIds ? object : { ...object, id: null });
    }
    portrait[collection] = objects;
  }

  let text = JSON.stringify(portrait, (key, value) => (HISTORY.test(key) ? undefined : value));
  for (const [id, name] of names) text = text.replaceAll(id, name);
  return JSON.parse(text, (key, value) => {
    // A file does not keep the order of credentials or of links, and Graph promises none.
    const isUnordered = /^\/|Credentials$|^(members|owners|memberOf|appRoleAssign.*)$/.test(key);
    return isUnordered && Array.isArray(value) ? value.sort(byJson) : value;
  });
}
