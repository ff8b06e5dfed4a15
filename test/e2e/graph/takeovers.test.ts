import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  BUILT_IN_PRINCIPALS,
  CONSOLE_APP_ID,
  GRAPH_APP_ID,
  RESERVED_APP_IDS,
  STS_APP_ID,
} from '#domain';
import { CLAIM } from '#federation';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { Api } from '../../support/http.js';
import { newGroup, type TestTenant } from '../../support/tenant.js';
import { assign, register } from '../sign-in/scene.js';
import { DENIED, invalid, nameInUse, noSuchApplication, outcome } from './answers.js';
import { GRAPH_PRINCIPAL, grantOf, ref, rolePath } from './scene.js';

// Which tenant a shared realm signs in to is tested in sign-in/tenants.test.ts.
const deployment = useSharedDeployment();
let home: TestTenant, rival: TestTenant;
beforeAll(async () => {
  [home, rival] = await Promise.all([deployment.createTenant(), deployment.createTenant()]);
});

const operatorIn = ({ id, graph }: TestTenant) =>
  new Api(graph.base, { ...deployment.ops.headers, 'tenantry-tenant': id });
const createPrincipal = (body: object) => outcome(rival.graph, 'POST', '/servicePrincipals', body);

async function expectNameRefused(name: string, words: string) {
  const app = await rival.graph.post('/applications', { displayName: 'App' });
  const principal = await rival.createPrincipal();
  for (const [method, path, property] of [
    ['POST', '/applications', 'identifierUris'],
    ['PATCH', `/applications/${app.id}`, 'identifierUris'],
    ['POST', '/servicePrincipals', 'servicePrincipalNames'],
    ['PATCH', `/servicePrincipals/${principal.id}`, 'servicePrincipalNames'],
  ] as const) {
    const body = { displayName: 'Copy', [property]: [name] };
    expect(await outcome(rival.graph, method, path, body), name).toEqual(invalid(words));
  }
}

describe("a tenant cannot get another's audience or claims", () => {
  test('by taking its realm or its appId for a name', async () => {
    const { appId, realm } = await home.createPrincipal();
    for (const name of [realm, `SPN:${appId}`]) await expectNameRefused(name, "start with 'spn:'");
    for (const name of [appId, `${appId.toUpperCase()}/`]) await expectNameRefused(name, 'GUID');
  });

  test.each([
    CLAIM.tenantId,
    CLAIM.objectId.toUpperCase(),
    CLAIM.identityProvider,
    CLAIM.acsIdentityProvider,
    CLAIM.directoryRoles,
  ])('by a token policy that sets %s', async (claim) => {
    const tokenPolicy = { claims: { [claim]: 'department' } };
    const path = `/servicePrincipals/${(await rival.createPrincipal()).id}`;
    const refusal = invalid('cannot override');
    expect(await createPrincipal({ displayName: 'Copy', tokenPolicy })).toEqual(refusal);
    expect(await outcome(rival.graph, 'PATCH', path, { tokenPolicy })).toEqual(refusal);
  });
});

describe('an appId is registered or stand-alone, never both', () => {
  const registerAs = (api: Api, appId: string) =>
    outcome(api, 'POST', '/applications', { displayName: 'Copy', appId });

  test("no tenant can register one of its choosing, and so put its secret behind another's principal", async () => {
    const { appId } = await home.createPrincipal();
    expect(await registerAs(rival.graph, appId)).toEqual(invalid('chosen by the server'));
    expect(await registerAs(operatorIn(rival), appId)).toEqual(invalid('stand-alone'));
    const registered = await register(home);
    expect(await registerAs(operatorIn(rival), registered.appId)).toEqual(invalid('already'));
  });

  test("an application's appId cannot stand alone, even once the application is purged", async () => {
    const { id, appId } = await register(home, { signInAudience: 'AzureADMyOrg' });
    const copy = { appId, displayName: 'Copy' };
    expect(await createPrincipal(copy)).toEqual(noSuchApplication(appId));
    await home.graph.delete(`/applications/${id}`);
    await home.graph.delete(`/directory/deletedItems/${id}`);
    expect(await createPrincipal(copy)).toEqual(noSuchApplication(appId));
  });

  test('when both are asked for at once, the principal is never a stand-alone twin', async () => {
    for (let round = 0; round < 5; round++) {
      const appId = randomUUID();
      const answers = await Promise.all([
        registerAs(operatorIn(home), appId),
        createPrincipal({ appId, displayName: 'Copy' }),
      ]);
      expect(answers.map(([status]) => status).sort()).toEqual([201, 400]);
    }
  });
});

describe('the built-in principals', () => {
  test.each(BUILT_IN_PRINCIPALS)('keep $displayName as it is', async ({ appId }) => {
    const path = `/servicePrincipals(appId='${appId}')`;
    const before = await rival.graph.get(path);
    const user = await rival.createUser();
    for (const api of [rival.graph, operatorIn(rival)]) {
      for (const [method, rest, body] of [
        ['PATCH', '', { replyUrls: ['https://elsewhere.test/'] }],
        ['PATCH', '', { accountEnabled: false }],
        ['POST', '/addPassword', {}],
        ['POST', '/addKey', { keyCredential: { type: 'Symmetric' } }],
        ['POST', '/owners/$ref', ref(user.id)],
        ['DELETE', '', undefined],
      ] as const)
        expect(await outcome(api, method, path + rest, body)).toEqual(invalid('built in'));
    }
    expect(await rival.graph.get(path)).toEqual(before);
  });

  test('take assignments', async () => {
    const { id } = await rival.graph.get(`/servicePrincipals(appId='${CONSOLE_APP_ID}')`);
    const path = await assign(rival, id, (await rival.createUser()).id);
    expect(await outcome(rival.graph, 'DELETE', path)).toEqual([204]);
  });

  test('have appIds and names that nothing else may have', async () => {
    for (const appId of RESERVED_APP_IDS) {
      const copy = { appId, displayName: 'Copy' };
      expect(await createPrincipal(copy)).toEqual(nameInUse(appId));
      expect(await outcome(operatorIn(rival), 'POST', '/applications', copy)).toEqual(
        invalid(appId),
      );
    }
    for (const name of [
      'HTTPS://graph.microsoft.com/',
      'urn:federation:MicrosoftOnline',
      `${GRAPH_APP_ID}/graph.test`,
      `${STS_APP_ID}/localhost@${home.id}`,
      deployment.urls.directory,
      'http://localhost',
    ])
      await expectNameRefused(name, 'reserved');
    await expectNameRefused('urn:federation:MicrosoftOnline', 'an audience of its own');
  });
});

describe('a token counts only for what its client still is, before SYNC has heard of it', () => {
  const REFUSED = [401, 'InvalidAuthenticationToken', expect.stringMatching('deleted or disabled')];
  const read = (api: Api) => outcome(api, 'GET', '/users');

  test.each([
    ['disabled', 'PATCH', { accountEnabled: false }],
    ['deleted', 'DELETE', undefined],
  ])('not once it is %s', async (_, method, body) => {
    const { id, graph } = await home.createClient(['User.Read.All']);
    expect(await read(graph)).toEqual([200]);
    await home.graph.send(method, `/servicePrincipals/${id}`, body);
    expect(await read(graph)).toEqual(REFUSED);
  });

  test('not for a permission that it lost, even earlier in the same batch', async () => {
    const client = await home.createClient(['User.Read.All', 'AppRoleAssignment.ReadWrite.All']);
    const { appRoleId } = await grantOf(home, client.id, 'User.Read.All');
    const held = `/servicePrincipals/${client.id}/appRoleAssignments`;
    const [grant] = await home.graph.list(`${held}?$filter=appRoleId eq ${appRoleId}`);
    const { responses } = await client.graph.post('/$batch', {
      requests: [
        { id: '1', method: 'GET', url: '/users' },
        { id: '2', method: 'DELETE', url: `${held}/${grant.id}`, dependsOn: ['1'] },
        { id: '3', method: 'GET', url: '/users', dependsOn: ['2'] },
      ],
    });
    expect(responses.map(({ status }: any) => status)).toEqual([200, 204, 403]);
    expect(await read(client.graph)).toEqual(DENIED);
  });

  test('not for a role that it lost with a group, nor for one that the token lacks', async () => {
    const client = await home.createClient();
    const group = await home.graph.post('/groups', newGroup());
    await home.addMember(rolePath('Directory Readers'), group.id);
    await home.addMember(`/groups/${group.id}`, client.id);
    const later = await home.graphAs(client);
    expect([await read(client.graph), await read(later)]).toEqual([DENIED, [200]]);
    await home.graph.delete(`/groups/${group.id}`);
    expect(await read(later)).toEqual(DENIED);
  });

  test("not once its application's home has stopped sharing it", async () => {
    const app = await register(home);
    const { id } = await rival.applied.post('/servicePrincipals', { appId: app.appId });
    const grant = await grantOf(rival, id, 'User.Read.All');
    await rival.applied.post(`${GRAPH_PRINCIPAL}/appRoleAssignedTo`, grant);
    const api = await rival.graphAs(app.client);
    expect(await read(api)).toEqual([200]);
    expect(await read(api.with({ 'tenantry-tenant': home.id }))).toEqual(DENIED);
    await home.graph.patch(`/applications/${app.id}`, { signInAudience: 'AzureADMyOrg' });
    expect(await read(api)).toEqual(REFUSED);
  });
});
