import { asksForCode, asksToEnrol } from '../../support/authenticator.js';
import type { Answer } from '../../support/http.js';
import { OidcApp, responseOf } from '../../support/oidc.js';
import { responseIn, SamlApp } from '../../support/saml.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent, type Visit } from '../../support/user-agent.js';

/** `token`, the page that the user is asked to fill in, or the number of the refusal. */
export function outcomeOf(visit: Visit) {
  if (visit.asksForPassword) return 'password';
  if (asksToEnrol(visit)) return 'enrol';
  if (asksForCode(visit)) return 'code';
  const fields = responseOf(visit);
  const saml = fields.SAMLResponse ? responseIn(visit) : '';
  const isIssued = fields.code ?? fields.id_token ?? fields.access_token ?? fields.wresult;
  if (isIssued || /<(\w+:)?Assertion /.test(saml)) return 'token';
  const text = fields.error_description ?? (saml || visit.words);
  return /AADSTS(\d+)/.exec(text)?.[1] ?? `${visit.status} ${text}`;
}

export const answerOf = ({ body }: Answer) =>
  body.access_token ? 'token' : String(body.error_codes[0]);

export const ON_BEHALF = {
  grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
  requested_token_use: 'on_behalf_of',
};

/** A client that may use every grant, the API that it calls, another that calls it, and a SAML one. */
export async function registerApplications(tenant: TestTenant) {
  const implicitGrantSettings = { enableIdTokenIssuance: true, enableAccessTokenIssuance: true };
  const [client, api, front, saml] = await Promise.all([
    OidcApp.registerApi(tenant, { isFallbackPublicClient: true, web: { implicitGrantSettings } }),
    OidcApp.registerApi(tenant),
    OidcApp.register(tenant),
    SamlApp.create(tenant),
  ]);
  await Promise.all([
    client.grant('openid offline_access'),
    client.grant('read', api),
    front.grant('read', client),
  ]);
  return { tenant, client, api, front, saml, scope: `openid offline_access ${api.uri}/read` };
}
export type Applications = Awaited<ReturnType<typeof registerApplications>>;

/**
 * Signs the user in by password, and gathers a session, codes and tokens. Each way that it returns
 * then tries to get a token from what was gathered.
 */
export async function waysIn(
  { tenant, client, api, front, saml, scope }: Applications,
  user: any,
  agent = new UserAgent(),
) {
  const [native, spa] = [client.as('publicClient'), client.as('spa')];
  const browse = (url: string) => async () => outcomeOf(await agent.copy().open(url));
  const authorize = (more: object, app: OidcApp = client) =>
    browse(app.authorizeUrl({ scope, nonce: 'n', ...more }));
  const refresh =
    (app: OidcApp, { refresh_token }: any, fields = {}) =>
    async () =>
      answerOf(await app.refresh(refresh_token, fields));

  async function newDevice() {
    const { body } = await native.post('devicecode', { scope });
    const { user_code, device_code } = body;
    return {
      open: async (by = agent) => by.submit(await by.open(body.verification_uri), { user_code }),
      poll: () => native.post('token', { grant_type: 'device_code', device_code }),
    };
  }
  async function confirmedDevice() {
    const device = await newDevice();
    await agent.submit(await device.open(), { confirm: 'yes' });
    return device;
  }

  const code = await client.code(user, { scope }, agent);
  const device = await confirmedDevice();
  const assertion = (await front.tokens(user, { scope: `${client.uri}/read` }, agent)).access_token;
  const exchange = () => client.post('token', { ...ON_BEHALF, scope, assertion });
  const signInOnly = { scope: 'openid offline_access' };
  const otherCode = await client.code(user, signInOnly, agent);
  const forApi = { scope: `${api.uri}/read` };

  return {
    wsfed: browse(signInUrl(tenant.deployment, { tenant: tenant.id, wtrealm: client.uri })),
    saml: browse(saml.requestUrl()),
    samlLaunch: browse(saml.launchUrl),
    samlPassive: browse(saml.requestUrl(saml.requestXml('IsPassive="true"'))),
    authorize: authorize({}),
    authorizeVersion1: browse(
      client.authorizeUrl({ scope: undefined, resource: api.uri }).replace('/v2.0', ''),
    ),
    hybrid: authorize({ response_type: 'code id_token' }),
    implicit: authorize({ response_type: 'id_token token' }),
    silent: authorize({ prompt: 'none' }),
    authorizeNative: authorize({}, native),
    deviceLogin: async () => {
      const page = await (await newDevice()).open(agent.copy());
      return page.text.includes('name="confirm"') ? 'token' : outcomeOf(page);
    },
    code: async () => answerOf(await client.redeem(code)),
    codeForAnotherResource: async () => answerOf(await client.redeem(otherCode, forApi)),
    device: async () => answerOf(await device.poll()),
    password: async () => answerOf(await native.password(user, scope)),
    onBehalfOf: async () => answerOf(await exchange()),
    refresh: refresh(client, await client.tokens(user, { scope }, agent)),
    refreshForAnotherResource: refresh(
      client,
      await client.tokens(user, signInOnly, agent),
      forApi,
    ),
    refreshSpa: refresh(spa, await spa.tokens(user, { scope }, agent)),
    refreshNative: refresh(native, await native.tokens(user, { scope }, agent)),
    refreshDevice: refresh(native, (await (await confirmedDevice()).poll()).body),
    refreshPassword: refresh(native, (await native.password(user, scope)).body),
    refreshOnBehalfOf: refresh(client, (await exchange()).body),
  };
}
export type Ways = Awaited<ReturnType<typeof waysIn>>;

export async function tryAll(ways: Ways) {
  const outcomes: Record<string, string> = {};
  for (const [name, attempt] of Object.entries(ways)) outcomes[name] = await attempt();
  return outcomes;
}

/** The outcome that each way should have: `usual`, but for those that an exception's key lists. */
export function expected(ways: Ways, usual: string, exceptions: Record<string, string> = {}) {
  const outcomes = Object.fromEntries(Object.keys(ways).map((name) => [name, usual]));
  for (const [names, outcome] of Object.entries(exceptions)) {
    for (const name of names.split(' ')) outcomes[name] = outcome;
  }
  return outcomes;
}

export const INTERACTIVE =
  'wsfed saml samlLaunch authorize authorizeVersion1 hybrid implicit authorizeNative deviceLogin';
