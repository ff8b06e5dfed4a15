import { deflateRawSync } from 'node:zlib';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { MULTI_FACTOR_METHOD, NAME_ID_FORMAT } from '#federation';
import { STEP_UP } from '../../support/authenticator.js';
import { SmallHeapDeployment, useDeployment } from '../../support/deployment.js';
import { startSamlProvider } from '../../support/saml-provider.js';
import { responseIn } from '../../support/saml.js';
import { UserAgent } from '../../support/user-agent.js';
import { REPLY } from '../sign-in/scene.js';
import { ALLOWED, federatedScene, type FederatedScene } from './scene.js';

const deployment = useDeployment(ALLOWED, SmallHeapDeployment);
const provider = await startSamlProvider();
afterAll(() => provider.close());

const samlScene = (settings = {}, at = provider) =>
  federatedScene(deployment, (tenant) => at.federate(tenant, settings));

async function ownProvider(options = {}) {
  const own = await startSamlProvider(options);
  onTestFinished(() => own.close());
  return own;
}

/** Up to the page on which the provider posts its response. */
async function atProvider(site: FederatedScene, values = {}, parameters = {}) {
  const agent = new UserAgent();
  const prompt = await agent.open(site.url(parameters));
  const post = await agent.send(prompt, { NameID: site.subject, ...values });
  const deliver = (xml = responseIn(post), fields = {}) =>
    agent.submit(post, { SAMLResponse: Buffer.from(xml).toString('base64'), ...fields });
  return { agent, prompt, post, deliver };
}

const signIn = async (...given: Parameters<typeof atProvider>) =>
  (await atProvider(...given)).deliver();

test.each([
  ['redirect', false],
  ['redirect', true],
  ['post', false],
  ['post', true],
])('samlify takes a request by %s (signed: %s) from the form', async (binding, wantsSigned) => {
  const at = await ownProvider({ binding, wantsSigned });
  const site = await samlScene({}, at);
  const agent = new UserAgent();
  const notice = await agent.signIn(site.url({ whr: undefined }), site.user);
  expect(notice.words).toContain(`Sign in at ${new URL(at.url).host}`);
  const next = await agent.open(notice.link('federated-sign-in')!);
  const prompt = binding === 'post' ? await agent.submit(next) : next;
  const end = await agent.submit(await agent.send(prompt, { NameID: site.subject }));
  expect(await site.userIdOf(end)).toBe(site.user.id);
  expect(at.messages).toEqual([expect.stringContaining('>urn:federation:MicrosoftOnline<')]);
});

test("a NameID may have Entra ID's escapes", async () => {
  const site = await samlScene();
  const user = await site.addUser('ab+c/Q==');
  expect(await site.userIdOf(await signIn(site, { NameID: 'ab.2Bc.2FQ.3D.3D' }))).toBe(user.id);
});

test('it is asked for a second factor and a new sign-in, and its class counts', async () => {
  const site = await samlScene({ federatedIdpMfaBehavior: 'enforceMfaByFederatedIdp' });
  const withMfa = { ContextClass: MULTI_FACTOR_METHOD };
  const fresh = { ...STEP_UP.wsfed, wfresh: '10' };
  expect(await site.hasMfa(await signIn(site, withMfa, fresh))).toBe(true);
  expect(provider.messages.at(-1)).toMatch(/ForceAuthn="true".*multipleauthn/);
  expect((await signIn(site, {}, STEP_UP.wsfed)).code).toBe('AADSTS50074');
  const old = { ...withMfa, AuthnInstant: new Date(Date.now() - 3_600_000).toISOString() };
  expect((await signIn(site, old, fresh)).words).toContain('older sign-in');
  const ContextClass = 'https://refeds.org/profile/mfa';
  await site.change({ multiFactorContext: ContextClass });
  expect(await site.hasMfa(await signIn(site, { ContextClass }, STEP_UP.wsfed))).toBe(true);
  expect(provider.messages.at(-1)).toContain(ContextClass);
});

describe('a response is refused', () => {
  let made: Promise<FederatedScene> | undefined;
  const shared = () => (made ??= samlScene());

  async function expectRefused(site: FederatedScene, agent: UserAgent, page: any, words: RegExp) {
    expect([page.status, page.words]).toEqual([400, expect.stringMatching(words)]);
    expect((await agent.open(site.url({ whr: undefined }))).asksForPassword).toBe(true);
  }

  test.each([
    [{ SubjectRecipient: 'https://other.test/acs' }, /Recipient/],
    [{ Destination: 'https://other.test/acs' }, /Destination/],
    [{ InResponseTo: '_another' }, /InResponseTo/],
    [{ Issuer: 'urn:another-provider' }, /issued by/],
    [{ Audience: 'urn:another-service' }, /not for/],
    [{ NameIDFormat: NAME_ID_FORMAT.transient }, /transient/],
    [{ NameID: 'nobody' }, /names no user/],
    [{ IDPEmail: 'admin@elsewhere.test' }, /names no user/],
    [{ StatusCode: 'urn:oasis:names:tc:SAML:2.0:status:Responder' }, /status Responder/],
  ])('if the provider signed it with %j', async (values, words) => {
    const site = await shared();
    const { agent, deliver } = await atProvider(site, values);
    await expectRefused(site, agent, await deliver(), words);
  });

  // libs/federation has every shape of wrapping. These show that login goes through it.
  test.each<[string, (xml: string) => string, RegExp]>([
    ['a comment in its NameID', (xml) => xml.replace('>subject', '>sub<!---->ject'), /comment/],
    ['a DTD', (xml) => `<!DOCTYPE x [<!ENTITY e "e">]>${xml}`, /DOCTYPE/],
    [
      'two assertions',
      (xml) => xml.replace(/<saml:Assertion.*Assertion>/s, '$&$&'),
      /more than one/,
    ],
  ])('with %s', async (_, alter, words) => {
    const site = await shared();
    const { agent, post, deliver } = await atProvider(site);
    await expectRefused(site, agent, await deliver(alter(responseIn(post))), words);
    expect((await deliver()).form?.action).toBe(REPLY);
  });

  test('if it is replayed, unsolicited, or brought by another browser or protocol', async () => {
    const site = await shared();
    const [first, second] = [await atProvider(site), await atProvider(site)];
    const xml = responseIn(first.post);
    await expectRefused(
      site,
      first.agent,
      await first.deliver(xml, { RelayState: '' }),
      /no sign-in/,
    );
    await expectRefused(site, second.agent, await second.deliver(xml), /InResponseTo/);
    const bare = { wa: 'wsignin1.0', wctx: second.post.form!.fields.RelayState! };
    const wresult = /<saml:Assertion.*Assertion>/s.exec(xml)![0];
    const other = await second.agent.request(`${deployment.urls.login}/login/wsfed`, {
      ...bare,
      wresult,
    });
    await expectRefused(site, second.agent, other, /has changed/);
    const thief = new UserAgent();
    await expectRefused(site, thief, await thief.submit(first.post), /did not begin/);
    await expectRefused(site, first.agent, await first.deliver(), /already been used/);
    expect((await second.deliver()).form?.action).toBe(REPLY);
    expect((await second.deliver()).words).toMatch(/no sign-in/);
  });

  test("with another tenant's key, though it names the right issuer and request", async () => {
    const [site, stranger] = [await shared(), await ownProvider()];
    const { agent, post, deliver } = await atProvider(site);
    const InResponseTo = /InResponseTo="(.*?)"/.exec(responseIn(post))![1];
    const values = { InResponseTo, Issuer: provider.issuer, NameID: site.subject };
    const forged = await atProvider(await samlScene({}, stranger), values);
    await expectRefused(site, agent, await deliver(responseIn(forged.post)), /trusted key/);
  });

  test('if it is a deflate bomb, as is a logout message', async () => {
    const site = await shared();
    const bomb = (bytes: number) => deflateRawSync(Buffer.alloc(bytes, 'a')).toString('base64');
    const { agent, post } = await atProvider(site);
    const posted = await agent.submit(post, { SAMLResponse: bomb(100e6) });
    // A post is never inflated, so its bytes are refused as text and not for their size.
    await expectRefused(site, agent, posted, /SAMLResponse cannot be read in the encoding/);
    for (const name of ['SAMLRequest', 'SAMLResponse']) {
      const query = new URLSearchParams({ [name]: bomb(8e6) });
      const page = await agent.open(
        `${deployment.urls.login}/login/saml/logout/${site.domain}?${query}`,
      );
      expect(page.words).toContain('is over 64 KiB');
    }
  });
});

test('sign-out goes by way of the provider, which can also begin it', async () => {
  const site = await samlScene();
  const first = await atProvider(site);
  await first.deliver();
  const page = await first.agent.open(site.url({ wa: 'wsignout1.0' }));
  expect((await first.agent.open(page.refresh!)).location).toBe(REPLY);
  expect(provider.messages.at(-1)).toMatch(
    new RegExp(`LogoutRequest.*>${site.subject}<.*>session-1<`),
  );

  const { agent, deliver } = await atProvider(site);
  await deliver();
  const genuine = provider.logoutUrl(site.subject);
  expect((await agent.open(genuine.replace(/&Signature=.*/, ''))).words).toContain('not signed');
  expect((await agent.open(provider.logoutUrl('another'))).text).toContain('UnknownPrincipal');
  expect((await agent.open(site.url())).wresult).toBeDefined();
  const told = await agent.open(genuine);
  expect(told.images).toEqual([`${REPLY}?wa=wsignoutcleanup1.0`]);
  expect((await agent.open(told.refresh!)).text).toBe('at-provider: signed out');
  expect((await agent.open(site.url())).url).toContain(provider.url);
});

describe('a metadata URL', () => {
  async function following() {
    const at = await ownProvider();
    const site = await samlScene({ metadataUri: at.metadataUrl }, at);
    const status = async () =>
      (await site.tenant.graph.get(site.configuration)).signingCertificateUpdateStatus;
    return { at, site, status };
  }

  test('brings a new key and withdraws the old, and an outage changes neither', async () => {
    const { at, site, status } = await following();
    expect(await status()).toBeNull();
    const [before, stale] = [await atProvider(site), await atProvider(site)];
    expect((await before.deliver()).form?.action).toBe(REPLY);
    const certificates = () =>
      site.tenant.graph.list(`/domains/${site.domain}/federationCertificates`);
    const old = await certificates();
    await at.roll();
    expect((await signIn(site)).form?.action).toBe(REPLY);
    expect(await certificates()).not.toEqual(old);
    expect((await status()).certificateUpdateResult).toBe('Success');
    at.isMetadataDown = true;
    expect((await stale.deliver()).words).toContain('trusted key');
    expect((await signIn(site)).form?.action).toBe(REPLY);
    expect((await status()).certificateUpdateResult).toContain('HTTP 503');
    for (let sent = 0; sent < 12; sent++) await stale.deliver();
    // Four a minute, and the test may run into a second minute.
    expect(at.metadataReads).toBeLessThanOrEqual(8);
  });

  test("gives no keys if it has become another issuer's", async () => {
    const { at, site, status } = await following();
    await at.roll('urn:another-provider');
    expect((await signIn(site)).words).toContain('trusted key');
    expect((await status()).certificateUpdateResult).toContain('another issuer');
  });
});
