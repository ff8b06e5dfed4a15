import { randomUUID } from 'node:crypto';
import type { JSONWebKeySet } from 'jose';
import { ACCOUNTS, PASSWORD, REPLY_URL, type Workload, type Workloads } from '../contender.js';
import { formOf, type Browser } from '../load/browser.js';
import { bearer, type Client } from '../load/client.js';
import { certificateIn, verifySaml } from '../load/token-checks.js';
import { openIdWorkload } from './openid-workload.js';
import { authnRequestUrl, samlWorkload } from './saml-workload.js';
import { sharedWorkloads, signedInBrowsers } from './shared-workloads.js';

const REALM = '/realms/bench';
const USERS = `/admin${REALM}/users`;
const TOKEN = 'protocol/openid-connect/token';
// Ten hours: one token lasts for the longest run.
const LIFESPAN = { accessTokenLifespan: 36_000, ssoSessionIdleTimeout: 36_000 };

// Keycloak has no WS-Federation. The like work is SAML 2.0 web sign-in with one signature.
const WEB_CLIENT = {
  clientId: 'web',
  protocol: 'saml',
  redirectUris: [REPLY_URL],
  attributes: {
    'saml.assertion.signature': 'true',
    'saml.force.post.binding': 'true',
    'saml.server.signature': 'false',
    'saml.client.signature': 'false',
  },
};

const TWICE_SIGNED_CLIENT = {
  ...WEB_CLIENT,
  clientId: 'twice-signed',
  attributes: { ...WEB_CLIENT.attributes, 'saml.server.signature': 'true' },
};

// Tenantry gives none without `offline_access`.
const NO_REFRESH_TOKEN = { 'use.refresh.tokens': 'false' };

function newUser(username: string): object {
  const names = { firstName: 'Example', lastName: username };
  return { username, email: `${username}@bench.test`, enabled: true, ...names };
}

const SAML = `${REALM}/protocol/saml`;
const signInUrl = (): string => authnRequestUrl(SAML, WEB_CLIENT.clientId);

export async function keycloakWorkloads(
  client: Client,
  admin: { username: string; password: string },
): Promise<Workloads> {
  const accessToken = async (realm: string, form: Record<string, string>): Promise<string> =>
    (await client.json<{ access_token: string }>(`${realm}/${TOKEN}`, { form })).access_token;
  const asAdmin = async (): Promise<Record<string, string>> =>
    bearer(
      await accessToken('/realms/master', {
        grant_type: 'password',
        client_id: 'admin-cli',
        ...admin,
      }),
    );
  const secret = randomUUID();
  const realm = {
    realm: 'bench',
    enabled: true,
    // Tenantry always counts wrong passwords.
    bruteForceProtected: true,
    ...LIFESPAN,
    clients: [
      WEB_CLIENT,
      TWICE_SIGNED_CLIENT,
      { clientId: 'daemon', secret, serviceAccountsEnabled: true },
      { clientId: 'openid', secret, redirectUris: [REPLY_URL], attributes: NO_REFRESH_TOKEN },
    ],
  };
  const master = { method: 'PUT', json: LIFESPAN, headers: await asAdmin() };
  await client.send('/admin/realms/master', master);
  await client.send('/admin/realms', { json: realm, headers: await asAdmin() });

  const headers = await asAdmin();
  const create = async (target: string, json: object): Promise<string> =>
    String((await client.send(target, { json, headers })).headers.location);
  const credentials = [{ type: 'password', value: PASSWORD, temporary: false }];
  const users: string[] = [];
  for (let number = 0; number < ACCOUNTS; number++) {
    users.push(await create(USERS, { ...newUser(`user${number}`), credentials }));
  }
  const certificate = certificateIn((await client.send(`${REALM}/protocol/saml/descriptor`)).text);
  const daemon = { grant_type: 'client_credentials', client_id: 'daemon', client_secret: secret };
  const signIn = async (browser: Browser, account: number): Promise<string> => {
    const form = formOf(await browser.open(signInUrl()));
    return browser.submit(form, { username: `user${account}`, password: PASSWORD });
  };
  const saml = async (entityId: string, signatures: 1 | 2): Promise<Workload> =>
    samlWorkload(
      { endpoint: SAML, entityId, certificate, signatures },
      await signedInBrowsers({ client, signIn }),
    );
  const keys = await client.json<JSONWebKeySet>(`${REALM}/protocol/openid-connect/certs`);
  const openId = {
    authorize: `${REALM}/protocol/openid-connect/auth`,
    token: `${REALM}/${TOKEN}`,
    keys,
    credentials: { client_id: 'openid', client_secret: secret },
    scope: 'openid profile',
  };

  return {
    ...sharedWorkloads({
      client,
      signInUrl: signInUrl(),
      signIn,
      verifyPage: (page) => verifySaml(atob(formOf(page).fields.SAMLResponse ?? ''), certificate),
      tokenField: 'SAMLResponse',
      accessToken: () => accessToken(REALM, daemon),
      keys,
      users,
      headers,
    }),
    saml: () => saml(WEB_CLIENT.clientId, 1),
    samlTwice: () => saml(TWICE_SIGNED_CLIENT.clientId, 2),
    openId: async () => openIdWorkload(client, openId, await signedInBrowsers({ client, signIn })),
    createUser: () => ({ run: () => create(USERS, newUser(randomUUID())) }),
    createTenant: () => ({
      run: () => create('/admin/realms', { realm: randomUUID(), enabled: true }),
    }),
  };
}
