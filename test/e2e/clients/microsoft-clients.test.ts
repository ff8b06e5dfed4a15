import { hostsAskedFor, liftRestriction } from './loopback-only.mjs';
import { execFile } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { ClientCertificateCredential, ClientSecretCredential } from '@azure/identity';
import { ConfidentialClientApplication, type NodeAuthOptions } from '@azure/msal-node';
import {
  BatchRequestContent,
  BatchResponseContent,
  Client,
  PageIterator,
  ResponseType,
} from '@microsoft/microsoft-graph-client';
import { TokenCredentialAuthenticationProvider } from '@microsoft/microsoft-graph-client/authProviders/azureTokenCredentials/index.js';
import { createRemoteJWKSet, decodeJwt, jwtVerify } from 'jose';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { createSigningCertificate } from '../../../libs/secrets/src/certificates.js';
import { createDelegatedClient } from '../../support/delegated.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { unique, type ClientCredentials, type TestTenant } from '../../support/tenant.js';
import { authorityFileOf, useHttpsDeployment } from './https-deployment.js';

afterAll(liftRestriction);

const deployment = useHttpsDeployment();
const { urls } = deployment;
const scopes = ['https://graph.microsoft.com/.default'];

let tenant: TestTenant;
beforeAll(async () => void (tenant = await deployment.createTenant()));
afterEach(() => expect([...hostsAskedFor]).toEqual(['localhost']));

function msal(auth: NodeAuthOptions, tenantName = tenant.id) {
  const authority = `${urls.sts}/${tenantName}`;
  return new ConfidentialClientApplication({
    auth: { ...auth, authority, knownAuthorities: [new URL(urls.sts).host] },
  });
}

const identityOptions = () => ({ authorityHost: urls.sts, disableInstanceDiscovery: true });

function secretCredential({ clientId, clientSecret }: ClientCredentials, tenantId = tenant.id) {
  return new ClientSecretCredential(tenantId, clientId, clientSecret, identityOptions());
}

function graphClient(credential: ClientSecretCredential | ClientCertificateCredential) {
  return Client.initWithMiddleware({
    baseUrl: urls.directory,
    customHosts: new Set([new URL(urls.directory).hostname]),
    authProvider: new TokenCredentialAuthenticationProvider(credential, { scopes }),
  });
}

async function newCertificate() {
  const made = await createSigningCertificate('client.test', Date.now(), 30);
  const certificate = new X509Certificate(made.certificate);
  const privateKey = made.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
  return {
    keyCredential: {
      type: 'AsymmetricX509Cert',
      usage: 'Verify',
      key: made.certificate.toString('base64'),
    },
    forMsal: { thumbprintSha256: certificate.fingerprint256.replaceAll(':', ''), privateKey },
    pem: privateKey + certificate.toString(),
  };
}

/** A client that may read users, and holds the certificate. */
async function certifiedClient() {
  const [client, certificate] = await Promise.all([
    tenant.createClient(['User.Read.All']),
    newCertificate(),
  ]);
  const keyCredentials = [certificate.keyCredential];
  await tenant.applied.patch(`/servicePrincipals/${client.id}`, { keyCredentials });
  return { clientId: client.clientId, ...certificate };
}

async function organizationOf(accessToken: string) {
  const graph = new Api(`${urls.directory}/v1.0`, { authorization: `Bearer ${accessToken}` });
  return (await graph.get('/organization')).value[0].id;
}

describe('@azure/msal-node', () => {
  test.each(['id', 'domain'] as const)("gets a token by the tenant's %s", async (name) => {
    const application = msal(tenant.client, tenant[name]);
    const first = (await application.acquireTokenByClientCredential({ scopes }))!;
    expect(await organizationOf(first.accessToken)).toBe(tenant.id);
    expect(await application.acquireTokenByClientCredential({ scopes })).toMatchObject({
      fromCache: true,
      accessToken: first.accessToken,
    });
  });

  test('gets a token with a certificate, and none with a certificate of its own making', async () => {
    const { clientId, forMsal } = await certifiedClient();
    const ask = (clientCertificate: typeof forMsal) =>
      msal({ clientId, clientCertificate }).acquireTokenByClientCredential({ scopes });
    expect(decodeJwt((await ask(forMsal))!.accessToken)).toMatchObject({
      appid: clientId,
      roles: ['User.Read.All'],
    });
    const { privateKey } = (await newCertificate()).forMsal;
    await expect(ask({ ...forMsal, privateKey })).rejects.toThrow('AADSTS700027');
  });

  test("gets a token for another API, which verifies by the tenant's discovery", async () => {
    const audience = `https://${unique('api')}.test`;
    await tenant.createPrincipal({ servicePrincipalNames: [audience] });
    const request = { scopes: [`${audience}/.default`] };
    const { accessToken } = (await msal(tenant.client).acquireTokenByClientCredential(request))!;
    const { issuer, jwks_uri } = await new Api(urls.sts).get(
      `/${tenant.id}/v2.0/.well-known/openid-configuration`,
    );
    const keys = createRemoteJWKSet(new URL(jwks_uri));
    expect((await jwtVerify(accessToken, keys, { issuer, audience })).payload.tid).toBe(tenant.id);
    await expect(organizationOf(accessToken)).rejects.toThrow('401');
  });

  test.each([
    [{ clientSecret: 'wrong' }, scopes, 'invalid_client', 7000215],
    [{ clientId: '0b5f6c1e-1111-4222-8333-444455556666' }, scopes, 'unauthorized_client', 700016],
    [{}, ['https://nothing.test/.default'], 'invalid_resource', 500011],
  ])("reads Entra ID's error for %j and %j", async (change, scopes, errorCode, number) => {
    const asking = msal({ ...tenant.client, ...change }).acquireTokenByClientCredential({ scopes });
    await expect(asking).rejects.toMatchObject({ errorCode, errorNo: number });
  });
});

describe('@azure/identity', () => {
  test("gets a token with a secret, for Graph's scope or the server's own", async () => {
    for (const scope of [...scopes, `${urls.directory}/.default`, 'https://localhost/.default']) {
      const { token } = await secretCredential(tenant.client).getToken(scope);
      expect(await organizationOf(token)).toBe(tenant.id);
    }
    const wrong = secretCredential({ ...tenant.client, clientSecret: 'wrong' });
    await expect(wrong.getToken(scopes)).rejects.toThrow('AADSTS7000215');
  });

  test('gets a token with a certificate, which holds only what was granted', async () => {
    const { clientId, pem: certificate } = await certifiedClient();
    const graph = graphClient(
      new ClientCertificateCredential(tenant.id, clientId, { certificate }, identityOptions()),
    );
    const { userPrincipalName } = tenant.admin;
    expect(await graph.api(`/users/${userPrincipalName}`).get()).toMatchObject({
      userPrincipalName,
    });
    await expect(graph.api('/groups').get()).rejects.toMatchObject({
      statusCode: 403,
      code: 'Authorization_RequestDenied',
    });
  });
});

describe('@microsoft/microsoft-graph-client', () => {
  const NAMES = ['Ash', 'Birch', 'Cedar', "D'Arcy", 'Elm & Co', 'Fir+1', 'Zoë'];
  let own: TestTenant;
  let graph: Client;
  beforeAll(async () => {
    own = await deployment.createTenant();
    graph = graphClient(secretCredential(own.client, own.id));
    for (const displayName of NAMES) {
      await graph.api('/users').post(own.newUser({ displayName, department: 'Trees' }));
    }
  });
  const trees = () => graph.api('/users').filter("department eq 'Trees'");

  async function iterate(firstPage: any) {
    const items: any[] = [];
    const iterator = new PageIterator(graph, firstPage, (item) => items.push(item) > 0);
    await iterator.iterate();
    return { items, deltaLink: iterator.getDeltaLink()! };
  }

  test('creates, reads, updates, links, deletes and restores', async () => {
    const user = await graph.api('/users').post(own.newUser());
    const group = await own.createGroup();
    await graph.api(`/users/${user.id}`).patch({ jobTitle: 'Forester' });
    await graph
      .api(`/groups/${group.id}/members/$ref`)
      .post({ '@odata.id': `https://graph.microsoft.com/v1.0/directoryObjects/${user.id}` });
    await graph.api(`/users/${user.id}`).delete();
    await graph.api(`/directory/deletedItems/${user.id}/restore`).post({});
    expect(await graph.api(`/groups/${group.id}`).expand('members').get()).toMatchObject({
      members: [{ '@odata.type': '#microsoft.graph.user', id: user.id, jobTitle: 'Forester' }],
    });
  });

  test('builds queries', async () => {
    const found = await graph
      .api('/users')
      .header('ConsistencyLevel', 'eventual')
      .filter("displayName in ('D''Arcy', 'Zoë', 'Ash')")
      .select(['displayName'])
      .orderby('displayName desc')
      .count(true)
      .top(2)
      .get();
    expect(found['@odata.count']).toBe(3);
    expect(found.value).toEqual([{ displayName: 'Zoë' }, { displayName: "D'Arcy" }]);
    expect((await trees().search('"displayName:ced"').get()).value).toMatchObject([
      { displayName: 'Cedar' },
    ]);
    expect(await graph.api('/users/$count').filter("department eq 'Trees'").get()).toBe('7');
  });

  test("PageIterator follows every page, also when the filter holds '&' and '+'", async () => {
    const names = async (request: ReturnType<typeof trees>) =>
      (await iterate(await request.orderby('displayName').get())).items.map((u) => u.displayName);
    expect(await names(trees().top(2))).toEqual(NAMES);
    const awkward = encodeURIComponent("displayName in ('Elm & Co', 'Fir+1', 'Zoë')");
    expect(await names(graph.api('/users').filter(awkward).top(1))).toEqual(NAMES.slice(4));
  });

  test('PageIterator ends a delta query with a link to later changes', async () => {
    const all = await iterate(await graph.api('/users/delta').select('displayName').top(3).get());
    expect(all.items.map((user) => user.displayName)).toEqual(expect.arrayContaining(NAMES));
    const { id, displayName } = await graph.api('/users').post(own.newUser());
    const later = await iterate(await graph.api(all.deltaLink).get());
    expect(later.items).toMatchObject([{ id, displayName }]);
  });

  test('reads the audit logs and sign-in activity', async () => {
    const user = await own.createUser({ jobTitle: 'Clerk' });
    await graph.api(`/users/${user.id}`).patch({ jobTitle: 'Forester' });
    const audits = graph
      .api('/auditLogs/directoryAudits')
      .filter(`activityDateTime ge 2020-01-01 and targetResources/any(t: t/id eq '${user.id}')`)
      .orderby('activityDateTime desc');
    const { items } = await iterate(await audits.top(1).get());
    expect(items.map((each) => each.activityDisplayName)).toEqual(['Update user', 'Add user']);

    await (await createDelegatedClient(own, 'User.Read')).signIn(user);
    await eventually(async () => {
      const signIns = await graph.api('/auditLogs/signIns').filter(`userId eq '${user.id}'`).get();
      expect(await graph.api(`/users/${user.id}`).select('signInActivity').get()).toMatchObject({
        signInActivity: { lastSuccessfulSignInDateTime: signIns.value[0].createdDateTime },
      });
    });
  });

  test('the batch helpers send requests in order, and read each answer', async () => {
    const user = own.newUser();
    const step = (id: number, path: string, method = 'GET', body?: object) => ({
      id: String(id),
      request: new Request(`${urls.directory}${path}`, {
        method,
        ...(body && {
          body: JSON.stringify(body),
          headers: { 'content-type': 'application/json' },
        }),
      }),
      ...(id > 1 && { dependsOn: [String(id - 1)] }),
    });
    const batch = new BatchRequestContent([
      step(1, '/users', 'POST', user),
      step(2, `/v1.0/users/${user.userPrincipalName}?$select=displayName`),
      step(3, '/users', 'POST', user),
      step(4, '/users'),
    ]);
    const answers = new BatchResponseContent(
      await graph.api('/$batch').post(await batch.getContent()),
    );
    expect([...answers.getResponses().values()].map(({ status }) => status)).toEqual([
      201, 200, 400, 424,
    ]);
    expect(await answers.getResponseById('2').json()).toMatchObject({
      displayName: user.displayName,
    });
  });

  test('reads errors, with their request ids', async () => {
    await expect(graph.api('/users/nobody@nowhere.test').get()).rejects.toMatchObject({
      statusCode: 404,
      code: 'Request_ResourceNotFound',
      requestId: expect.stringMatching(/^[\da-f-]{36}$/),
    });
    await expect(graph.api('/users').skip(1).get()).rejects.toMatchObject({
      statusCode: 400,
      code: 'Request_UnsupportedQuery',
    });
  });

  test('registers an application whose secret then works in MSAL', async () => {
    const { id, appId } = await graph.api('/applications').post({ displayName: 'Example App' });
    const waiting = (path: string) => graph.api(path).header('Prefer', 'wait=30');
    const { secretText } = await waiting(`/applications/${id}/addPassword`).post({});
    const created = await waiting('/servicePrincipals')
      .responseType(ResponseType.RAW)
      .post({ appId });
    expect(created.headers.get('tenantry-sync')).toBe('applied');
    const application = msal({ clientId: appId, clientSecret: secretText }, own.id);
    const { accessToken } = (await application.acquireTokenByClientCredential({ scopes }))!;
    expect(decodeJwt(accessToken)).toMatchObject({ appid: appId, tid: own.id });
  });
});

function scriptsIn(page: string) {
  const blocks = readFileSync(page, 'utf8').matchAll(/^```js\n(.*?)^```/gms);
  return [...blocks].map(([, code]) => code!);
}

/** Runs the configurations of docs/graph.md, and then the script. */
function runDocumented({ id, client }: TestTenant, script = '') {
  const whole = [...scriptsIn('docs/graph.md'), script].join('\n');
  const guard = new URL('loopback-only.mjs', import.meta.url).href;
  return promisify(execFile)(
    process.execPath,
    ['--import', guard, '--input-type=module', '--eval', whole],
    {
      env: {
        NODE_EXTRA_CA_CERTS: authorityFileOf(deployment),
        STS_URL: urls.sts,
        DIRECTORY_URL: urls.directory,
        TENANT: id,
        CLIENT_ID: client.clientId,
        CLIENT_SECRET: client.clientSecret,
      },
    },
  );
}

test('the configurations in docs/graph.md run as they are written', async () => {
  expect((await runDocumented(tenant)).stdout).toContain(tenant.admin.userPrincipalName);
});

test('on a bad day, the naive script of docs/bad-days.md fails and the one that retries passes', async () => {
  const unlucky = await deployment.createTenant();
  const [naive, retrying] = scriptsIn('docs/bad-days.md');
  // With this seed the scripts meet a 429 and a 503 too, and the naive one fails at its second patch.
  const simulate = { readLag: '1h', throttle: 0.1, errors: 0.05, seed: 11 };
  const patched = async () => {
    await unlucky.ops.patch('', { simulate: null });
    return (await unlucky.graph.list('/applications')).filter(({ notes }) => notes);
  };
  await unlucky.ops.patch('', { simulate });
  await expect(runDocumented(unlucky, naive)).rejects.toMatchObject({
    stderr: expect.stringContaining('Request_ResourceNotFound'),
  });
  expect(await patched()).toHaveLength(1);
  await unlucky.ops.patch('', { simulate });
  await runDocumented(unlucky, retrying);
  expect(await patched()).toHaveLength(1 + 3);
});

test("@microsoft/microsoft-graph-client reads '/me' with a user's token", async () => {
  const [user, group] = await Promise.all([tenant.createUser(), tenant.createGroup()]);
  await tenant.addMember(`/groups/${group.id}`, user.id);
  const { accessToken } = await (await createDelegatedClient(tenant, 'User.Read')).signIn(user);
  const graph = Client.initWithMiddleware({
    baseUrl: urls.directory,
    customHosts: new Set([new URL(urls.directory).hostname]),
    authProvider: { getAccessToken: async () => accessToken },
  });
  expect(await graph.api('/me').select('id').get()).toMatchObject({ id: user.id });
  const groups = await graph.api('/me/getMemberGroups').post({ securityEnabledOnly: false });
  expect(groups.value).toEqual([group.id]);
  await expect(graph.api('/users').get()).rejects.toMatchObject({
    statusCode: 403,
    code: 'Authorization_RequestDenied',
  });
});
