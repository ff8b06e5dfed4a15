import { randomUUID } from 'node:crypto';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import type { Deployment } from '../../support/deployment.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { signInUrl, tokenOf, UserAgent } from '../../support/user-agent.js';

export const REPLY = 'https://app.test/reply';

/** A new tenant with a user and an application, and a browser that has not signed in. */
export async function scene(deployment: Deployment, { app = {}, user: person = {} } = {}) {
  const tenant = await deployment.createTenant();
  const [user, principal] = await Promise.all([
    tenant.createUser(person),
    tenant.createPrincipal(app),
  ]);
  const agent = new UserAgent();
  const url = (parameters: Record<string, string | undefined> = {}) =>
    signInUrl(deployment, { wtrealm: principal.realm, wreply: REPLY, ...parameters });
  const signIn = (parameters = {}) => agent.signIn(url(parameters), user);
  const token = async () => tokenOf(await signIn(), tenant, principal.realm);
  const change = (properties: object) =>
    tenant.applied.patch(`/servicePrincipals/${principal.id}`, properties);
  return { tenant, user, principal, agent, url, signIn, token, change };
}

export function appRole(value: string, allowedMemberTypes = ['User']) {
  const names = { displayName: value, description: value, value };
  return { id: randomUUID(), allowedMemberTypes, isEnabled: true, ...names };
}

/** Returns the path at which the assignment can be deleted. */
export async function assign(
  tenant: TestTenant,
  resourceId: string,
  principalId: string,
  appRoleId = DEFAULT_APP_ROLE_ID,
) {
  const path = `/servicePrincipals/${resourceId}/appRoleAssignedTo`;
  const { id } = await tenant.applied.post(path, { resourceId, principalId, appRoleId });
  return `${path}/${id}`;
}

/** A registered application with a name, a reply URL and a secret, but no principal. */
export async function register(home: TestTenant, properties: object = {}) {
  const name = `https://${unique('vendor')}.test/app`;
  const { id, appId } = await home.applied.post('/applications', {
    displayName: 'Vendor App',
    signInAudience: 'AzureADMultipleOrgs',
    identifierUris: [name],
    web: { redirectUris: [REPLY] },
    ...properties,
  });
  const { secretText } = await home.applied.post(`/applications/${id}/addPassword`, {});
  return { id, appId, name, client: { clientId: appId, clientSecret: secretText } };
}
