import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { Api } from '../../support/http.js';
import { png } from '../../support/images.js';
import * as rules from '../../support/policies.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { logLength } from '../graph/scene.js';
import { comparable, pictureOf, readAll } from './picture.js';

const deployment = useSharedDeployment();

const newRole = (value: string) => {
  const words = { value, displayName: value, description: value };
  return { id: randomUUID(), allowedMemberTypes: ['User'], isEnabled: true, ...words };
};

const newScope = (value: string) => {
  const words = { value, adminConsentDisplayName: value, adminConsentDescription: value };
  return { id: randomUUID(), type: 'Admin', isEnabled: true, ...words };
};

/** Each sets a scene, and returns the changes that are then rolled back and forward. */
const SCENES: Record<string, (tenant: TestTenant) => Promise<() => Promise<unknown>>> = {
  async 'app roles, scopes and their assignments'({ graph }) {
    const [old, added] = [newRole('Old'), newRole('Added')];
    const api = { oauth2PermissionScopes: [newScope('Old.Read')] };
    const app = await graph.post('/applications', { displayName: 'App', appRoles: [old], api });
    const { id: resourceId } = await graph.post('/servicePrincipals', { appId: app.appId });
    const [{ id: principalId }] = await graph.list('/users');
    const assign = ({ id: appRoleId }: { id: string }) =>
      graph.post(`/users/${principalId}/appRoleAssignments`, {
        resourceId,
        principalId,
        appRoleId,
      });
    const held = await assign(old);
    return async () => {
      const path = `/applications/${app.id}`;
      await graph.delete(`/users/${principalId}/appRoleAssignments/${held.id}`);
      const scopes = [{ ...api.oauth2PermissionScopes[0], isEnabled: false }];
      const appRoles = [{ ...old, isEnabled: false }];
      await graph.patch(path, { appRoles, api: { oauth2PermissionScopes: scopes } });
      const later = { oauth2PermissionScopes: [newScope('Added.Read')] };
      await graph.patch(path, { appRoles: [added], api: later });
      await assign(added);
    };
  },

  async "an application's and a principal's settings"(tenant) {
    const { graph } = tenant;
    const app = await graph.post('/applications', { displayName: 'App' });
    const { id } = await tenant.createPrincipal({ appRoles: [newRole('Old')] });
    return async () => {
      await graph.patch(`/applications/${app.id}`, {
        signInAudience: 'AzureADMultipleOrgs',
        identifierUris: [`api://${app.appId}`],
        spa: { redirectUris: ['https://app.test/spa'] },
        optionalClaims: { idToken: [{ name: 'email' }] },
        ...{ groupMembershipClaims: 'SecurityGroup', isFallbackPublicClient: true, tags: ['a'] },
      });
      const { appRoles, servicePrincipalNames } = await graph.get(`/servicePrincipals/${id}`);
      await graph.patch(`/servicePrincipals/${id}`, {
        appRoles: [...appRoles, newRole('Added')],
        servicePrincipalNames: [...servicePrincipalNames, `urn:${unique('name')}`],
        ...{ appRoleAssignmentRequired: true, replyUrls: ['https://other.test/reply'] },
      });
    };
  },

  async 'swapped names, and what a SCIM client has written'(tenant) {
    const { graph } = tenant;
    const [ada, ben] = [await tenant.createUser(), await tenant.createUser()];
    const { url, token } = await graph.post('/tenantry/scimTokens', { displayName: 'HR' });
    const scim = new Api(url, { authorization: `Bearer ${token}` });
    const schemas = ['urn:ietf:params:scim:schemas:core:2.0:User'];
    const person = { schemas, userName: `cy@${tenant.domain}`, externalId: '1', title: 'Clerk' };
    const { id } = await scim.post('/Users', person);
    const rename = (user: any, userPrincipalName: string) =>
      graph.patch(`/users/${user.id}`, { userPrincipalName });
    return async () => {
      await rename(ada, `spare@${tenant.domain}`);
      await rename(ben, ada.userPrincipalName);
      await rename(ada, ben.userPrincipalName);
      const emails = [{ value: 'cy@mail.test', type: 'home' }];
      await scim.put(`/Users/${id}`, { ...person, externalId: '2', active: false, emails });
    };
  },

  async "policies, the default domain and the tenant's look"(tenant) {
    const { graph, id } = tenant;
    const location = await graph.post(rules.LOCATIONS, rules.newLocation(['192.0.2.0/24']));
    const locations = { includeLocations: [location.id] };
    const policy = await graph.post(rules.POLICIES, rules.newPolicy(rules.BLOCK, { locations }));
    const domain = `${unique('d')}.test`;
    await graph.post('/domains', { id: domain });
    await tenant.ops.post(`/domains/${domain}/verify`);
    const branding = `/organization/${id}/branding`;
    await graph.patch(branding, { backgroundColor: '#0b5c4a' });
    return async () => {
      await graph.delete(`${rules.POLICIES}/${policy.id}`);
      await graph.delete(`${rules.LOCATIONS}/${location.id}`);
      await graph.patch(rules.SECURITY_DEFAULTS, { isEnabled: true });
      await graph.patch(`/domains/${domain}`, { isDefault: true });
      await graph.patch(`/organization/${id}`, { displayName: 'Other Co' });
      await graph.patch(branding, { backgroundColor: '#123456', signInPageText: 'Hello' });
      const headers = { ...graph.headers, 'content-type': 'image/png' };
      const logo = `${graph.base}${branding}/localizations/0/bannerLogo`;
      expect((await fetch(logo, { method: 'PUT', headers, body: png() })).status).toBe(204);
    };
  },
};

it.each(Object.entries(SCENES))('rolls back and forward: %s', async (_name, setScene) => {
  const tenant = await deployment.createTenant();
  const more = [rules.SECURITY_DEFAULTS, `/organization/${tenant.id}/branding`];
  const moment = async () => ({
    to: await logLength(tenant),
    picture: comparable({ ...(await pictureOf(tenant)), ...(await readAll(tenant.graph, more)) }),
  });
  const change = await setScene(tenant);
  const earlier = await moment();
  await change();
  const later = await moment();
  expect(later.picture).not.toEqual(earlier.picture);
  for (const { to, picture } of [earlier, later]) {
    const { skipped } = await tenant.graph.post('/tenantry/rollback', { to });
    expect(skipped.filter(({ code }: any) => code !== 'sessions')).toEqual([]);
    expect((await moment()).picture).toEqual(picture);
  }
});
