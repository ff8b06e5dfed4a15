import { decodeJwt, generateKeyPair, importJWK, SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { MULTI_FACTOR_METHOD } from '#federation';
import { STEP_UP } from '../../support/authenticator.js';
import { useDeployment } from '../../support/deployment.js';
import { addDomain } from '../../support/identity-provider.js';
import { CLIENT_SECRET, startOpenIdProvider } from '../../support/openid-provider.js';
import { addPolicy, BLOCK } from '../../support/policies.js';
import { UserAgent } from '../../support/user-agent.js';
import { byRule, membersOf, SALES } from '../dynamic-groups/scene.js';
import { REPLY } from '../sign-in/scene.js';
import { ALLOWED, federatedScene, type FederatedScene } from './scene.js';

const deployment = useDeployment(ALLOWED);
const [provider, stranger] = await Promise.all([startOpenIdProvider(), startOpenIdProvider()]);
afterAll(() => Promise.all([provider.close(), stranger.close()]));
afterEach(() => void (provider.swap = undefined));

const oidcScene = (settings = {}, at = provider) =>
  federatedScene(deployment, (tenant) => at.federate(tenant, settings));

/** Up to the redirect that brings the provider's code. */
async function atProvider(site: FederatedScene, fields = {}, parameters = {}) {
  const agent = new UserAgent();
  const prompt = await agent.open(site.url(parameters));
  const resumed = await agent.send(prompt, { sub: site.subject, ...fields });
  return { agent, callback: new URL((await agent.request(resumed.location!)).location!) };
}

async function signIn(...given: Parameters<typeof atProvider>) {
  const { agent, callback } = await atProvider(...given);
  return agent.open(callback.href);
}

test('node-oidc-provider signs a user in and out, and its secret can be read nowhere', async () => {
  const site = await oidcScene();
  const agent = new UserAgent();
  const notice = await agent.signIn(site.url({ whr: undefined }), site.user);
  const prompt = await agent.open(notice.link('federated-sign-in')!);
  const asked = { code_challenge_method: 'S256', login_hint: site.user.userPrincipalName };
  expect(provider.requests.at(-1)).toMatchObject(asked);
  expect(await site.userIdOf(await agent.submit(prompt, { sub: site.subject }))).toBe(site.user.id);

  const page = await agent.open(site.url({ wa: 'wsignout1.0' }));
  const confirmation = await agent.open(page.refresh!);
  const idToken = provider.requests.at(-1)!.id_token_hint!;
  expect(decodeJwt(idToken).sub).toBe(site.subject);
  expect((await agent.submit(confirmation, { logout: 'yes' })).location).toBe(REPLY);
  expect((await agent.open(site.url())).form?.fields).toEqual({ sub: '' });

  const shown = [
    site.tenant.graph.get(site.configuration),
    site.tenant.graph.list('/tenantry/events'),
  ];
  const readable = JSON.stringify(await Promise.all(shown));
  expect(readable).not.toContain('sealedClientSecret');
  const everything = readable + deployment.logs + (await deployment.storedBytes());
  expect([CLIENT_SECRET, idToken].filter((each) => everything.includes(each))).toEqual([]);
});

test('a new key is followed, and a wrong secret or issuer is named', async () => {
  const site = await oidcScene();
  expect((await signIn(site)).form?.action).toBe(REPLY);
  await provider.roll();
  expect((await signIn(site)).form?.action).toBe(REPLY);
  await site.change({ clientSecret: 'wrong' });
  expect((await signIn(site)).words).toContain('invalid_client');
  const issuerUri = `${provider.issuer}/`;
  const refused = await site.tenant.graph.send('PATCH', site.configuration, { issuerUri });
  expect(refused.body.error.message).toContain("'clientSecret': it must be given again");
  await site.change({ issuerUri, clientSecret: CLIENT_SECRET });
  expect((await new UserAgent().open(site.url())).words).toContain('names another issuer');
});

test('it is asked for a second factor and a new sign-in, and its amr counts', async () => {
  const site = await oidcScene({ federatedIdpMfaBehavior: 'enforceMfaByFederatedIdp' });
  const fresh = { ...STEP_UP.wsfed, wfresh: '10' };
  expect(await site.hasMfa(await signIn(site, { amr: 'pwd mfa' }, fresh))).toBe(true);
  expect(provider.requests.at(-1)).toMatchObject({
    acr_values: MULTI_FACTOR_METHOD,
    max_age: '600',
  });
  expect((await signIn(site, {}, STEP_UP.wsfed)).code).toBe('AADSTS50074');
});

describe('an answer is refused', () => {
  let made: Promise<FederatedScene> | undefined;
  const shared = () => (made ??= oidcScene());

  const resigned = (changes: object, key?: any) => async (idToken: string) =>
    new SignJWT({ ...decodeJwt<object>(idToken), ...changes })
      .setProtectedHeader({ alg: 'ES256', kid: provider.key.kid })
      .sign(key ?? (await importJWK(provider.key)));

  test.each<[string, (idToken: string) => Promise<string>, RegExp]>([
    [
      'another key',
      async (t) => resigned({}, (await generateKeyPair('ES256')).privateKey)(t),
      /key/,
    ],
    ['no signature', async (token) => new UnsecuredJWT(decodeJwt(token)).encode(), /alg/],
    ['another issuer', resigned({ iss: stranger.issuer }), /iss/],
    ['another audience', resigned({ aud: 'another-client' }), /aud/],
    ['another nonce', resigned({ nonce: 'another' }), /nonce/],
    ['a past expiry', resigned({ exp: 1 }), /exp/],
    ['an old sign-in', resigned({ auth_time: 1 }), /older sign-in/],
    ['no time of sign-in', resigned({ auth_time: undefined }), /auth_time/],
  ])('if its ID token has %s', async (_, swap, words) => {
    provider.swap = swap;
    const page = await signIn(await shared(), {}, { wfresh: '10' });
    expect([page.code, page.textOf('cause')]).toEqual(['ACS50008', expect.stringMatching(words)]);
  });

  test('if it is replayed, unsolicited, a refusal, or brought by another browser', async () => {
    const site = await shared();
    const [first, second] = [await atProvider(site), await atProvider(site)];
    expect((await first.agent.open(first.callback.href.replace(/state=[^&]+/, ''))).words).toMatch(
      /no sign-in/,
    );
    const injected = new URL(second.callback);
    injected.searchParams.set('code', (await atProvider(site)).callback.searchParams.get('code')!);
    expect((await second.agent.open(injected.href)).words).toContain('invalid_grant');
    expect((await new UserAgent().open(second.callback.href)).words).toContain('did not begin');
    expect((await first.agent.open(first.callback.href)).form?.action).toBe(REPLY);
    expect((await first.agent.open(first.callback.href)).words).toMatch(/no sign-in/);
    expect((await signIn(site, { error: 'access_denied' })).words).toContain('access_denied');
  });

  test("if it mixes two issuers up, and neither's code goes to the other", async () => {
    const own = await atProvider(await shared());
    const other = await atProvider(await oidcScene({}, stranger));
    const mixed = new URL(own.callback);
    mixed.searchParams.set('state', other.callback.searchParams.get('state')!);
    mixed.searchParams.set('iss', stranger.issuer);
    expect((await other.agent.open(mixed.href)).words).toContain('another address');
    other.callback.searchParams.set('iss', provider.issuer);
    expect((await other.agent.open(other.callback.href)).textOf('cause')).toMatch(/iss/);
    expect(stranger.redemptions).toBe(0);
  });
});

describe('at a first sign-in', () => {
  const as = (sub: string, email: string, claims = {}) => ({
    sub,
    claims: JSON.stringify({ email, email_verified: true, ...claims }),
  });

  test('a user is created only once that is turned on, and is then known by their subject', async () => {
    const site = await oidcScene();
    const name = `new@${site.domain}`;
    expect((await signIn(site, as('1', name))).words).toContain('names no user');
    await site.change({ createUsers: true });
    const tabs = [1, 2].map(() => signIn(site, as('1', name, { name: 'Zoë <李>' })));
    const [id, again] = await Promise.all((await Promise.all(tabs)).map(site.userIdOf));
    const created = { id: again, userPrincipalName: name, mail: name, displayName: 'Zoë <李>' };
    expect(await site.tenant.graph.get(`/users/${id}`)).toMatchObject(created);
    expect(await site.userIdOf(await signIn(site, as('1', site.user.userPrincipalName)))).toBe(id);
    await site.tenant.applied.patch(`/users/${id}`, { accountEnabled: false });
    expect((await signIn(site, as('1', `other@${site.domain}`))).code).toBe('AADSTS50057');
  });

  test('the user joins the dynamic groups that they match, even one that a policy excludes', async () => {
    const site = await oidcScene({ createUsers: true });
    const { tenant, domain } = site;
    const pilots = await tenant.createGroup(byRule('user.displayName -startsWith "Pilot"'));
    const sellers = await tenant.createGroup(byRule(SALES));
    await addPolicy(tenant, BLOCK, {
      users: { includeUsers: ['All'], excludeGroups: [pilots.id] },
    });

    const claims = { name: 'Pilot One', department: 'Sales' };
    const id = await site.userIdOf(await signIn(site, as('1', `one@${domain}`, claims)));
    expect((await signIn(site, as('2', `two@${domain}`))).code).toBe('AADSTS53003');
    expect([await membersOf(tenant, pilots), await membersOf(tenant, sellers)]).toEqual([[id], []]);
  });

  test('nobody takes an account over, leaves the domain, or passes the limit', async () => {
    const site = await oidcScene({ createUsers: true, userCreationLimit: 3 });
    const { tenant, domain, user } = site;
    await Promise.all([
      tenant.createUser({ mail: `alias@${domain}` }),
      addDomain(tenant, `sub.${domain}`),
    ]);
    const id = await site.userIdOf(await signIn(site, as('1', `one@sub.${domain}`)));
    const { onPremisesImmutableId } = await tenant.graph.get(
      `/users/${id}?$select=onPremisesImmutableId`,
    );
    for (const [fields, words] of [
      [as('2', user.userPrincipalName.toUpperCase()), 'belongs to another account'],
      [as('2', `Alias@${domain}`), 'belongs to another account'],
      [as(onPremisesImmutableId, `one@sub.${domain}`), 'belongs to another account'],
      [as('2', `new@${tenant.domain}`), 'no name in'],
      [as('2', `new@${domain}`, { email_verified: false }), 'no name in'],
      [as('2', `new@unverified.${domain}`), 'is not in'],
      [as('2', `a b@${domain}`), 'userPrincipalName'],
    ] as const) {
      const page = await signIn(site, fields);
      expect([page.code, page.words]).toEqual(['AADSTS51004', expect.stringContaining(words)]);
    }
    const last = await Promise.all(
      ['2', '3'].map((sub) => signIn(site, as(sub, `${sub}@${domain}`))),
    );
    expect(last.filter(({ words }) => words.includes('limit of 3 users'))).toHaveLength(1);
  });

  test('a chosen name counts only at a provider that says nothing of verified addresses', async () => {
    const site = await oidcScene({ createUsers: true });
    const preferred_username = `chief@${site.domain}`;
    const claiming = (email_verified: unknown) =>
      signIn(site, as('1', 'someone@elsewhere.test', { preferred_username, email_verified }));
    for (const isVerified of [true, false, 'false']) {
      expect((await claiming(isVerified)).words).toContain('no name in');
    }
    const id = await site.userIdOf(await claiming(undefined));
    expect((await site.tenant.graph.get(`/users/${id}`)).mail).toBe(preferred_username);
  });

  test("another provider's subject is another person", async () => {
    const site = await oidcScene({ createUsers: true });
    const { domain } = await stranger.federate(site.tenant, { createUsers: true });
    const ends = [
      await signIn(site, as('1', `a@${site.domain}`)),
      await signIn(site, as('1', `a@${domain}`), { whr: domain }),
      await signIn(site, as(site.subject, `b@${domain}`), { whr: domain }),
    ];
    const ids = await Promise.all(ends.map(site.userIdOf));
    expect(new Set([...ids, site.user.id]).size).toBe(4);
  });
});
