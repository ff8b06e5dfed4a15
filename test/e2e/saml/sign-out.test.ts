import { beforeAll, expect, test } from 'vitest';
import { NAME_ID_FORMAT, redirectUrl } from '#federation';
import { OidcApp } from '../../support/oidc.js';
import { messageIn, SamlApp, statusIn } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

const deployment = useSharedDeployment();

let tenant: TestTenant, first: SamlApp, second: SamlApp, user: any;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  user = await tenant.createUser();
  [first, second] = [await SamlApp.create(tenant), await SamlApp.create(tenant)];
});

/** What node-saml makes of a redirect to its application, whose signature it verifies. */
function deliver(app: SamlApp, url: string) {
  const { searchParams, search } = new URL(url);
  expect(searchParams.has('Signature')).toBe(true);
  return app.provider().validateRedirectAsync(Object.fromEntries(searchParams), search.slice(1));
}

async function answer(agent: UserAgent, app: SamlApp, url: string, isSuccess = true) {
  const { profile } = await deliver(app, url);
  const visit = await agent.open(
    await app.provider().getLogoutResponseUrlAsync(profile!, '', {}, isSuccess),
  );
  expect(visit.status).toBe(200);
  return profile!;
}

async function signOutOfFirst(agent: UserAgent) {
  const { profile, provider } = await first.signIn(user, agent);
  return agent.open(await provider.getLogoutUrlAsync(profile, '/bye', {}));
}

const isSignedIn = async (agent: UserAgent) =>
  !(await agent.open(first.requestUrl())).asksForPassword;

test("a LogoutRequest reaches the session's applications of every protocol, and is then answered", async () => {
  const agent = new UserAgent();
  const transient = { identifierFormat: NAME_ID_FORMAT.transient, spNameQualifier: 'urn:family' };
  await second.signIn(user, agent, transient);
  const { profile: latest } = await second.signIn(user, agent, transient);
  const wsfed = await tenant.createPrincipal();
  await agent.open(signInUrl(deployment, { tenant: tenant.id, wtrealm: wsfed.realm }));
  await (
    await OidcApp.register(tenant, { web: { logoutUrl: 'https://oidc.test/out' } })
  ).code(user, {}, agent);

  const page = await signOutOfFirst(agent);
  expect(await isSignedIn(agent.copy())).toBe(false);
  expect(page.images).toEqual(['https://app.test/reply?wa=wsignoutcleanup1.0']);
  const [oidc, saml, ...others] = page.frames.toSorted();
  expect([oidc, others]).toEqual([expect.stringMatching(/^https:\/\/oidc\.test\/out\?/), []]);
  const { nameID, nameIDFormat, sessionIndex } = latest;
  expect(await answer(agent, second, saml!)).toMatchObject({ nameID, nameIDFormat, sessionIndex });
  expect(messageIn(saml!)).toContain('SPNameQualifier="urn:family"');

  const { location } = await agent.open(page.link('continue')!);
  expect(location).toMatch(/\/slo\?SAMLResponse=.*&RelayState=%2Fbye&/);
  expect(await deliver(first, location!)).toMatchObject({ loggedOut: true });
  expect(statusIn(messageIn(location!))).toBe('Success');
});

test.each(['is silent', 'fails'])(
  'the answer is PartialLogout if another application %s',
  async (how) => {
    const agent = new UserAgent();
    await second.signIn(user, agent);
    const page = await signOutOfFirst(agent);
    if (how === 'fails') await answer(agent, second, page.frames[0]!, false);
    const { location } = await agent.open(page.link('continue')!);
    expect(statusIn(messageIn(location!))).toBe('Success PartialLogout');
  },
);

test("another protocol's sign-out gives each SAML application its own NameID and index", async () => {
  const agent = new UserAgent();
  const persistent = { identifierFormat: NAME_ID_FORMAT.persistent };
  const profiles = [
    (await first.signIn(user, agent)).profile,
    (await second.signIn(user, agent, persistent)).profile,
  ];
  expect(profiles[0]!.sessionIndex).not.toBe(profiles[1]!.sessionIndex);
  const { frames } = await agent.open(signInUrl(deployment, { wa: 'wsignout1.0' }));
  for (const [index, app] of [first, second].entries()) {
    const url = frames.find((each) => each.startsWith(new URL(app.replyUrl).origin))!;
    const { nameID, sessionIndex } = profiles[index]!;
    expect(await answer(agent, app, url)).toMatchObject({ nameID, sessionIndex });
  }
});

test('a LogoutRequest may be posted, and is answered with no session too', async () => {
  const agent = new UserAgent();
  await first.signIn(user, agent);
  const fields = {
    SAMLRequest: Buffer.from(first.requestXml('', '', 'LogoutRequest')).toString('base64'),
  };
  for (const browser of [agent, new UserAgent()]) {
    const { location } = await browser.follow(
      await browser.request(first.endpoint, fields, first.replyUrl),
    );
    expect(statusIn(messageIn(location!))).toBe('Success');
  }
  expect(await isSignedIn(agent)).toBe(false);
});

test('an application that is no participant ends nothing, and its page offers to', async () => {
  const agent = new UserAgent();
  await first.signIn(user, agent);
  const page = await agent.open(second.requestUrl(second.requestXml('', '', 'LogoutRequest')));
  expect([page.code, await isSignedIn(agent)]).toEqual(['AADSTS50068', true]);
  await agent.open(page.link('sign-out')!);
  expect(await isSignedIn(agent)).toBe(false);
});

test('a LogoutResponse that was not asked for is refused', async () => {
  const id = `_${crypto.randomUUID()}.${'a'.repeat(32)}.${'b'.repeat(32)}`;
  const xml = first.requestXml(`InResponseTo="${id}"`, '', 'LogoutResponse');
  const visit = await new UserAgent().open(
    redirectUrl(first.endpoint, { parameter: 'SAMLResponse', xml }),
  );
  expect(visit.words).toContain('answers no request of ours');
});
