import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { DEFAULT_APP_ROLE_ID, GRAPH_ROLES } from '#domain';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { Api } from '../../support/http.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { appRole } from '../sign-in/scene.js';
import {
  duplicate,
  invalid,
  listed,
  missing,
  nameInUse,
  noSuchApplication,
  outcome,
} from './answers.js';
import { GRAPH_PRINCIPAL, newCertificate, ref } from './scene.js';

const deployment = useSharedDeployment();
let tenant: TestTenant, graph: Api;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  graph = tenant.graph;
});

const newName = () => `https://${unique('api')}.test`;
const register = (properties: object = {}) =>
  graph.post('/applications', { displayName: 'App', ...properties });
const createPrincipal = (body: object) => outcome(graph, 'POST', '/servicePrincipals', body);

test('a new application can be used in the directory at once: only the STS lags', async () => {
  const slow = await deployment.createTenant();
  const user = await slow.createUser();
  await slow.setDelay('1h');
  const role = appRole('Buyer');
  const { id, appId } = await slow.graph.post('/applications', { displayName: 'App' });
  await slow.graph.patch(`/applications/${id}`, { appRoles: [role] });
  const { secretText } = await slow.graph.post(`/applications/${id}/addPassword`, {});
  const { id: resourceId } = await slow.graph.post('/servicePrincipals', { appId });
  const assignment = { resourceId, principalId: user.id, appRoleId: role.id };
  const path = `/servicePrincipals/${resourceId}`;
  await slow.graph.post(`${path}/appRoleAssignedTo`, assignment);
  expect(await slow.graph.list(`${path}/appRoleAssignedTo`)).toMatchObject([assignment]);

  const client = { clientId: appId, clientSecret: secretText };
  expect(await slow.graph.get(`${path}/provisioning`)).toMatchObject({
    state: 'pending',
    realm: `spn:${appId}@${slow.id}`,
  });
  expect((await slow.requestToken(client)).body.error_codes).toEqual([700016]);
});

describe('an application', () => {
  test('needs a name, is single-tenant by default, and makes no principal', async () => {
    expect(await outcome(graph, 'POST', '/applications', {})).toEqual(invalid('displayName'));
    const { id, appId } = await register();
    expect(await graph.get(`/applications(appId='${appId.toUpperCase()}')`)).toMatchObject({
      id,
      signInAudience: 'AzureADMyOrg',
      identifierUris: [],
      web: { redirectUris: [] },
    });
    expect(await outcome(graph, 'GET', `/servicePrincipals(appId='${appId}')`)).toEqual(
      missing(appId),
    );
  });

  test('accepts mapped claims only when told to, and stops without the delay', async () => {
    const slow = await deployment.createTenant();
    const body = { displayName: 'App', api: { acceptMappedClaims: true } };
    const { id, api } = await slow.applied.post('/applications', body);
    expect([api, (await register()).api]).toMatchObject([body.api, { acceptMappedClaims: null }]);
    await slow.setDelay('1h');
    await slow.applied.patch(`/applications/${id}`, { api: { acceptMappedClaims: false } });
    const after = await slow.graph.get(`/applications/${id}`);
    expect(after.api).toMatchObject({ acceptMappedClaims: false });
    expect(after).not.toHaveProperty('acceptMappedClaims');
  });

  test('changes only the parts of web that are sent', async () => {
    const web = { redirectUris: ['https://app.test/Reply/'], logoutUrl: 'https://app.test/out' };
    const { id } = await register({ web });
    await graph.patch(`/applications/${id}`, { web: { logoutUrl: null } });
    expect((await graph.get(`/applications/${id}`)).web).toMatchObject({ ...web, logoutUrl: null });
  });

  test.each([
    [{ signInAudience: 'PersonalMicrosoftAccount' }, 'signInAudience'],
    [{ spa: { redirectUris: ['test.app://auth'] } }, 'spa.redirectUris[0]'],
    [
      { web: { redirectUriSettings: [{ uri: 'https://a.test/', index: -1 }] } },
      'web.redirectUriSettings',
    ],
    [{ appRoles: [appRole('Same'), appRole('SAME')] }, 'twice'],
    [{ appRoles: [appRole('Nobody', [])] }, 'appRoles'],
    [{ passwordCredentials: [{ secretText: 'chosen' }] }, 'secretText'],
  ])('is refused with %j', async (properties, words) => {
    const body = { displayName: 'App', ...properties };
    expect(await outcome(graph, 'POST', '/applications', body)).toEqual(invalid(words));
  });

  test('shares its identifier URIs with no other application or principal', async () => {
    const name = newName();
    const { id } = await register({ identifierUris: [name] });
    const copy = name.toUpperCase();
    expect(
      await outcome(graph, 'POST', '/applications', { displayName: 'B', identifierUris: [copy] }),
    ).toEqual(duplicate('identifierUris'));
    expect(await createPrincipal({ displayName: 'B', servicePrincipalNames: [copy] })).toEqual(
      nameInUse(copy),
    );
    const filter = `$filter=identifierUris/any(u:u eq '${copy}')`;
    expect(await listed(graph, `/applications?${filter}`)).toEqual([id]);
  });
});

describe('a service principal', () => {
  test('instantiates an application once, and follows its changes', async () => {
    const [name, role] = [newName(), appRole('Buyer')];
    const web = { redirectUris: ['https://app.test/a'] };
    const app = await register({ identifierUris: [name], appRoles: [role], web });
    const principal = await graph.post('/servicePrincipals', { appId: app.appId.toUpperCase() });
    expect(principal).toMatchObject({
      appId: app.appId,
      displayName: 'App',
      accountEnabled: true,
      appRoleAssignmentRequired: false,
      servicePrincipalType: 'Application',
      appOwnerOrganizationId: tenant.id,
      servicePrincipalNames: [app.appId, name],
      appRoles: [role],
    });
    expect(await createPrincipal({ appId: app.appId })).toEqual(nameInUse(app.appId));
    const filter = `$filter=servicePrincipalNames/any(n:n eq '${name}')`;
    expect(await listed(graph, `/servicePrincipals?${filter}`)).toEqual([principal.id]);

    // Writing back what was read must not keep a URL that the application later drops.
    const path = `/servicePrincipals/${principal.id}`;
    const { replyUrls, appRoles, servicePrincipalNames } = principal;
    const own = 'https://app.test/own';
    await graph.patch(path, { replyUrls: [...replyUrls, own], appRoles, servicePrincipalNames });
    await graph.patch(`/applications/${app.id}`, { web: { redirectUris: [] }, appRoles: [] });
    expect(await graph.get(path)).toMatchObject({ replyUrls: [own], appRoles: [] });
    await graph.delete(`/applications/${app.id}`);
    expect(await outcome(graph, 'GET', path)).toEqual(missing(principal.id));
  });

  test('needs an application, or a display name to stand alone', async () => {
    const [appId, name] = [randomUUID(), newName()];
    expect(await createPrincipal({})).toEqual(invalid('displayName'));
    expect(await createPrincipal({ appId })).toEqual(noSuchApplication(appId));
    const wanted = { appId, displayName: 'Alone', servicePrincipalNames: [name] };
    expect(await graph.post('/servicePrincipals', wanted)).toMatchObject({
      ...wanted,
      servicePrincipalType: 'Legacy',
    });
    expect(await createPrincipal({ appId, displayName: 'Again' })).toEqual(nameInUse(appId));
    const other = `/servicePrincipals/${(await tenant.createPrincipal()).id}`;
    expect(await outcome(graph, 'PATCH', other, { servicePrincipalNames: [name] })).toEqual(
      nameInUse(name),
    );
    expect(await outcome(graph, 'PATCH', other, { appId })).toEqual(invalid('only on creation'));
  });

  test('shows a generated symmetric key once, and keeps it when the list is written back', async () => {
    const dates = { startDateTime: '2012-02-02T08:00:00Z', endDateTime: '2013-02-02T08:00:00Z' };
    const { id, keyCredentials } = await tenant.createPrincipal({
      keyCredentials: [{ type: 'Symmetric', usage: 'Verify', ...dates }],
    });
    expect(Buffer.from(keyCredentials[0].key, 'base64')).toHaveLength(32);
    const path = `/servicePrincipals/${id}`;
    const held = (await graph.get(path)).keyCredentials;
    expect(held).toMatchObject([{ ...dates, key: null }]);
    const added = { type: 'AsymmetricX509Cert', usage: 'Verify', key: await newCertificate() };
    expect(await outcome(graph, 'PATCH', path, { keyCredentials: [...held, added] })).toEqual([
      204,
    ]);
    expect((await graph.get(path)).keyCredentials).toMatchObject([held[0], { type: added.type }]);
    for (const type of ['Symmetric', 'AsymmetricX509Cert']) {
      const body = { keyCredentials: [{ type, key: 'c2hvcnQ=' }] };
      expect(await outcome(graph, 'PATCH', path, body)).toEqual(invalid("'key'"));
    }
  });

  test("of Graph's is built in, with the permissions as its roles", async () => {
    const { appRoles } = await graph.get(GRAPH_PRINCIPAL);
    expect(appRoles.map((role: any) => role.value)).toEqual(GRAPH_ROLES);
    expect(appRoles).toContainEqual(
      expect.objectContaining({
        id: 'df021288-bdef-4463-88db-98f22de89214',
        value: 'User.Read.All',
      }),
    );
  });
});

describe.each(['applications', 'servicePrincipals'])('one of the %s', (collection) => {
  const create = async () =>
    `/${collection}/${(await graph.post(`/${collection}`, { displayName: 'App' })).id}`;

  test('shows a secret once, with a hint of three characters, for two years', async () => {
    const path = await create();
    const passwordCredential = { displayName: 'Deploy' };
    const added = await graph.send('POST', `${path}/addPassword`, { passwordCredential });
    const { keyId, secretText, startDateTime, endDateTime } = added.body;
    expect(added.status).toBe(200);
    expect(Math.round((Date.parse(endDateTime) - Date.parse(startDateTime)) / 864e5)).toBeOneOf([
      730, 731,
    ]);
    expect((await graph.get(path)).passwordCredentials).toEqual([
      {
        ...{ keyId, startDateTime, endDateTime, ...passwordCredential },
        customKeyIdentifier: null,
        hint: secretText.slice(0, 3),
        secretText: null,
      },
    ]);
    const remove = () => outcome(graph, 'POST', `${path}/removePassword`, { keyId });
    expect([await remove(), await remove()]).toEqual([[204], invalid(keyId)]);
    expect((await graph.get(path)).passwordCredentials).toEqual([]);
  });

  test('loses none of the secrets that are added at once', async () => {
    const path = await create();
    await Promise.all(Array.from({ length: 10 }, () => graph.post(`${path}/addPassword`)));
    expect((await graph.get(path)).passwordCredentials).toHaveLength(10);
  });

  test('has owners', async () => {
    const [path, user] = [await create(), await tenant.createUser()];
    expect(await outcome(graph, 'POST', `${path}/owners/$ref`, ref(user.id))).toEqual([204]);
    expect(await listed(graph, `${path}/owners`)).toEqual([user.id]);
    expect(await outcome(graph, 'DELETE', `${path}/owners/${user.id}/$ref`)).toEqual([204]);
    expect(await listed(graph, `${path}/owners`)).toEqual([]);
  });
});

describe('an app role assignment', () => {
  const assign = (resourceId: string, principalId: string, appRoleId: string, more = {}) =>
    outcome(graph, 'POST', `/servicePrincipals/${resourceId}/appRoleAssignedTo`, {
      ...{ resourceId, principalId, appRoleId },
      ...more,
    });

  test('is made once, seen from both ends, filtered by an unquoted GUID, and removed', async () => {
    const user = await tenant.createUser();
    const [resource, other] = [await tenant.createPrincipal(), await tenant.createPrincipal()];
    const own = `/users/${user.id}/appRoleAssignments`;
    const wanted = { principalId: user.id, resourceId: resource.id };
    const { id } = await graph.post(own, { ...wanted, appRoleId: DEFAULT_APP_ROLE_ID });
    expect(await assign(other.id, user.id, DEFAULT_APP_ROLE_ID)).toEqual([201]);
    expect(await assign(resource.id, user.id, DEFAULT_APP_ROLE_ID)).toEqual(invalid('already'));
    expect(await graph.list(`${own}?$filter=resourceId eq ${resource.id}`)).toMatchObject([
      {
        ...wanted,
        principalType: 'User',
        principalDisplayName: user.displayName,
        resourceDisplayName: resource.displayName,
      },
    ]);
    const at = ({ id: end }: { id: string }) => `/servicePrincipals/${end}/appRoleAssignedTo/${id}`;
    expect(await outcome(graph, 'DELETE', at(other))).toEqual(missing(id));
    expect(await outcome(graph, 'DELETE', at(resource))).toEqual([204]);
    expect(await graph.list(own)).toMatchObject([{ resourceId: other.id }]);
  });

  test("of a user's direct group is listed among the user's, and removed only from the group", async () => {
    const [user, resource] = [await tenant.createUser(), await tenant.createPrincipal()];
    const [team, outer] = [await tenant.createGroup(), await tenant.createGroup()];
    await tenant.addMember(`/groups/${team.id}`, user.id);
    await tenant.addMember(`/groups/${outer.id}`, team.id);
    for (const { id } of [user, team, outer]) await assign(resource.id, id, DEFAULT_APP_ROLE_ID);
    const path = `/users/${user.id}/appRoleAssignments`;
    const holders = (list: any[]) => list.map(({ principalId }) => principalId).sort();
    const expected = [user.id, team.id].sort();
    const held = await graph.list(`${path}?$top=1&$filter=resourceId eq ${resource.id}`);
    expect(holders(held)).toEqual(expected);
    expect((await graph.send('GET', `${path}/$count`)).text).toBe('2');
    const expanded = await graph.get(`/users/${user.id}?$expand=appRoleAssignments`);
    expect(holders(expanded.appRoleAssignments)).toEqual(expected);

    const inherited = `${path}/${held.find(({ principalId }) => principalId === team.id).id}`;
    expect(await graph.get(inherited)).toMatchObject({ principalType: 'Group' });
    expect(await outcome(graph, 'DELETE', inherited)).toEqual(invalid(`the group ${team.id}`));
    await graph.delete(`/groups/${team.id}/members/${user.id}/$ref`);
    expect(holders(await graph.list(path))).toEqual([user.id]);
    expect((await graph.send('GET', inherited)).status).toBe(404);
  });

  test('needs an enabled role for its kind of member, and a body that agrees with itself', async () => {
    const [people, daemons] = [appRole('Buyer'), appRole('Daemon', ['Application'])];
    const off = { ...appRole('Old'), isEnabled: false };
    const { id } = await tenant.createPrincipal({ appRoles: [people, daemons, off] });
    const [group, client] = [await tenant.createGroup(), await tenant.createPrincipal()];
    for (const role of [daemons.id, off.id, DEFAULT_APP_ROLE_ID, randomUUID()])
      expect(await assign(id, group.id, role)).toEqual(invalid(role));
    expect(await assign(id, client.id, people.id)).toEqual(invalid(people.id));
    expect(await assign(id, group.id, people.id, { principalType: 'User' })).toEqual(
      invalid('principalType'),
    );
    expect(await assign(id, group.id, people.id, { resourceId: client.id })).toEqual(
      invalid('resourceId'),
    );
    expect(await assign(id, group.id, people.id, { principalType: 'Group' })).toEqual([201]);
    expect(await assign(id, client.id, daemons.id)).toEqual([201]);
  });
});
