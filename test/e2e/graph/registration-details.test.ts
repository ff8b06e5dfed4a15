import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { GRAPH_APP_ID } from '#domain';
import { APPLICATION_PROPERTIES, SERVICE_PRINCIPAL_PROPERTIES, type Shape } from '#schema';
import type { Api } from '../../support/http.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { DENIED, duplicate, invalid, missing, outcome } from './answers.js';

const deployment = useSharedDeployment();

let tenant: TestTenant;
let graph: Api;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  graph = tenant.graph;
});

const create = (collection: string, properties: object = {}) =>
  graph.post(`/${collection}`, { displayName: 'Portal', ...properties });

const SHARED = {
  addIns: [{ id: randomUUID(), type: 'FileHandler', properties: [{ key: 'a', value: 'b' }] }],
  info: { supportUrl: 'https://portal.test/help' },
};

test.each<[string, Shape, object]>([
  [
    'applications',
    APPLICATION_PROPERTIES,
    {
      ...SHARED,
      isDeviceOnlyAuthSupported: true,
      nativeAuthenticationApisEnabled: 'all',
      oauth2RequirePostResponse: true,
      samlMetadataUrl: 'https://portal.test/metadata',
      serviceManagementReference: 'CMDB-7',
    },
  ],
  [
    'servicePrincipals',
    SERVICE_PRINCIPAL_PROPERTIES,
    {
      ...SHARED,
      alternativeNames: ['portal'],
      notificationEmailAddresses: ['ops@portal.test'],
    },
  ],
])('%s store what has no effect, and take all of it back', async (collection, shape, values) => {
  const stored = Object.keys(shape).filter((name) => shape[name]!.inert === 'noEffect');
  expect(Object.keys(values).sort()).toEqual(stored.sort());
  expect(await create(collection, values)).toMatchObject(values);

  const path = `/${collection}/${(await create(collection)).id}`;
  await graph.patch(path, values);
  const whole = await graph.get(`${path}?$select=*`);
  expect(whole).toMatchObject(values);
  await graph.patch(path, whole);
  expect(await graph.get(`${path}?$select=*`)).toEqual(whole);
});

test.each([
  [
    'applications',
    'parentalControlSettings',
    { legalAgeGroupRule: 'Allow' },
    { legalAgeGroupRule: 'BlockMinors' },
  ],
  ['applications', 'servicePrincipalLockConfiguration', { isEnabled: false }, { isEnabled: true }],
  ['applications', 'authenticationBehaviors', {}, { removeUnverifiedEmailClaim: true }],
  ['servicePrincipals', 'customSecurityAttributes', {}, { Team: { Level: 'High' } }],
])('%s take only the neutral %s', async (collection, name, neutral, promise) => {
  const { id } = await create(collection, { [name]: neutral });
  expect(await outcome(graph, 'PATCH', `/${collection}/${id}`, { [name]: promise })).toEqual(
    invalid('because Tenantry has no'),
  );
});

test('a PATCH changes only the URLs of info that it names, and a principal inherits them', async () => {
  const [supportUrl, marketingUrl] = ['https://portal.test/help', 'https://portal.test/about'];
  const { id, appId } = await create('applications', {
    description: 'Pages',
    info: { supportUrl },
  });
  await graph.patch(`/applications/${id}`, { info: { marketingUrl } });
  expect(await create('servicePrincipals', { appId })).toMatchObject({
    appDescription: 'Pages',
    info: { supportUrl, marketingUrl },
  });
  await graph.patch(`/applications/${id}`, { info: null });
  expect((await graph.get(`/applications/${id}`)).info).toMatchObject({ supportUrl: null });
});

test('redirectUriSettings counts only in a request that has no redirectUris', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((name) => `https://${name}.test/`);
  const { id, web } = await create('applications', { web: { redirectUriSettings: [{ uri: a }] } });
  expect(web).toMatchObject({ redirectUris: [a], redirectUriSettings: [{ uri: a, index: null }] });
  const after = async (changes: object) => {
    const path = `/applications/${id}`;
    await graph.patch(path, { web: { ...(await graph.get(path)).web, ...changes } });
    return (await graph.get(path)).web.redirectUris;
  };
  expect(await after({ redirectUris: [b] })).toEqual([b]);
  expect(await after({ redirectUris: [b], redirectUriSettings: [{ uri: a }] })).toEqual([b]);
  expect(await after({ redirectUris: undefined, redirectUriSettings: [{ uri: c }] })).toEqual([c]);
});

test("an application's uniqueName is a key, which is set once", async () => {
  const { id } = await create('applications');
  await graph.patch(`/applications/${id}`, { uniqueName: 'portal' });
  expect(await graph.get("/applications(uniqueName='portal')")).toMatchObject({ id });
  expect(await outcome(graph, 'PATCH', `/applications/${id}`, { uniqueName: null })).toEqual(
    invalid('once it is set'),
  );
  expect(
    await outcome(graph, 'POST', '/applications', { displayName: 'Twin', uniqueName: 'Portal' }),
  ).toEqual(duplicate('uniqueName'));
});

test('a PATCH by uniqueName creates the application if it is asked to, and then updates it', async () => {
  const client = await tenant.createClient(['Application.ReadWrite.OwnedBy']);
  const rival = await tenant.createClient(['Application.ReadWrite.OwnedBy']);
  const upsert = (api: Api) =>
    outcome(
      api.with({ prefer: 'create-if-missing' }),
      'PATCH',
      "/applications(uniqueName='made')",
      { displayName: 'Made' },
    );
  expect(await upsert(client.graph)).toEqual([201]);
  expect(await upsert(client.graph)).toEqual([204]);
  expect(await upsert(rival.graph)).toEqual(DENIED);
  expect(await graph.list("/applications?$filter=uniqueName eq 'made'")).toHaveLength(1);
});

test.each(['applications', 'servicePrincipals'])('%s bind owners, all or nothing', async (name) => {
  const [first, second] = await Promise.all([tenant.createUser(), tenant.createUser()]);
  const bind = (...ids: string[]) => ({
    'owners@odata.bind': ids.map((id) => `${graph.base}/directoryObjects/${id}`),
  });
  const path = `/${name}/${(await create(name, bind(first.id))).id}`;
  const nobody = randomUUID();
  const half = { notes: 'Lost', ...bind(second.id, nobody) };
  expect(await outcome(graph, 'PATCH', path, half)).toEqual(missing(nobody));
  expect(await graph.get(`${path}?$expand=owners`)).toMatchObject({
    notes: null,
    owners: [{ id: first.id }],
  });
  await graph.patch(path, bind(second.id));
  expect(await graph.list(`${path}/owners`)).toHaveLength(2);
});

test("Graph's own principal takes a PATCH that changes nothing, and no other", async () => {
  const path = `/servicePrincipals(appId='${GRAPH_APP_ID}')`;
  const defaults = { accountEnabled: true, notes: null, tags: [], samlSingleSignOnSettings: {} };
  const before = await graph.get(path);
  await graph.patch(path, defaults);
  const changed = { ...defaults, samlSingleSignOnSettings: { relayState: '/' } };
  expect(await outcome(graph, 'PATCH', path, changed)).toEqual(invalid('built in'));
  expect(await graph.get(path)).toEqual(before);
});

test('a client that owns what it creates may name itself among the owners', async () => {
  const client = await tenant.createClient(['Application.ReadWrite.OwnedBy']);
  const owners = [`${graph.base}/directoryObjects/${client.id}`];
  const body = { displayName: 'Mine', 'owners@odata.bind': owners };
  const { id } = await client.graph.post('/applications', body);
  expect(await graph.list(`/applications/${id}/owners`)).toMatchObject([{ id: client.id }]);
});
