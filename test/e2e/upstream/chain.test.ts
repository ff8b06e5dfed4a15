import { expect, test } from 'vitest';
import { metadataUrlOf } from '#domain';
import { freePort } from '#services';
import { AuthenticatorApp, STEP_UP } from '../../support/authenticator.js';
import { CLUSTERED, Deployment, useDeployment } from '../../support/deployment.js';
import { addDomain } from '../../support/identity-provider.js';
import { OidcApp } from '../../support/oidc.js';
import { SamlApp } from '../../support/saml.js';
import { PASSWORD, unique, type TestTenant } from '../../support/tenant.js';
import { UserAgent, type Visit } from '../../support/user-agent.js';
import { Shell } from '../cli/shell.js';
import { REPLY } from '../sign-in/scene.js';
import { ALLOWED, federatedScene } from './scene.js';

/** Cookies ignore ports, so the provider needs another host name than localhost. */
class OnAnotherSite extends Deployment {
  override async start() {
    for (const role of ['directory', 'sync', 'sts', 'login', 'delivery'] as const) {
      const shared = CLUSTERED ? undefined : this.urls.directory;
      this.urls[role] = shared ?? `http://127.0.0.1:${await freePort()}`;
    }
    return super.start();
  }
}

const front = useDeployment(ALLOWED);
const behind = useDeployment([], OnAnotherSite);

/** Each registers the front at the provider, and gives the command's options and its input. */
const REGISTER: Record<string, (home: TestTenant, domain: string) => Promise<string[]>> = {
  async 'WS-Federation'(home) {
    const replyUrls = [`${front.urls.login}/login/wsfed`];
    const { realm } = await home.createPrincipal({ replyUrls });
    return [`--metadata ${metadataUrlOf(behind.urls.sts, home.id)} --audience ${realm}`];
  },
  async SAML(home, domain) {
    const app = await SamlApp.create(home, {
      entityId: `https://${unique('front')}.test/login`,
      replyUrl: `${front.urls.login}/login.srf`,
      logoutUrl: `${front.urls.login}/login/saml/logout/${domain}`,
    });
    return [`--metadata ${app.metadataUrl} --audience ${app.entityId}`];
  },
  async 'OpenID Connect'(home, domain) {
    const paths = [`callback/${domain}`, 'signed-out'];
    const redirectUris = paths.map((path) => `${front.urls.login}/login/oidc/${path}`);
    const app = await OidcApp.register(home, { web: { redirectUris } });
    await app.grant('openid profile email');
    const issuer = `${behind.urls.sts}/${home.id}/v2.0`;
    return [`--issuer ${issuer} --provider-client-id ${app.appId} --secret-stdin`, app.secret];
  },
};

test.each(Object.keys(REGISTER))('one Tenantry signs in through another by %s', async (name) => {
  const home = await behind.createTenant();
  const { domain } = home;
  const { userPrincipalName: username } = await home.createUser({ givenName: 'Castañeda' });
  const site = await federatedScene(front, async (tenant) => {
    await addDomain(tenant, domain);
    const [options, secret = ''] = await REGISTER[name]!(home, domain);
    const command = `domain federate ${domain} --create-users ${options}`;
    const { id } = await Shell.in(tenant).piping(secret).json(command);
    return { domain, configuration: `/domains/${domain}/federationConfiguration/${id}` };
  });
  const agent = new UserAgent();
  const onward = async (page: Visit) =>
    page.form?.fields.SAMLResponse ? agent.submit(page) : page;

  const prompt = await agent.open(site.url());
  const end = await onward(await agent.submit(prompt, { username, password: PASSWORD }));
  const created = await site.tenant.graph.get(`/users/${await site.userIdOf(end)}`);
  expect([created.userPrincipalName, await site.hasMfa(end)]).toEqual([username, false]);
  const { signingCertificateUpdateStatus } = await site.tenant.graph.get(site.configuration);
  expect(signingCertificateUpdateStatus.certificateUpdateResult).toBe('Success');

  await site.change({ federatedIdpMfaBehavior: 'enforceMfaByFederatedIdp' });
  const enrolment = await agent.open(site.url(STEP_UP.wsfed));
  expect(enrolment.url).toContain(behind.urls.login);
  const stepped = await onward((await AuthenticatorApp.enrol(agent, enrolment)).next);
  expect([await site.userIdOf(stepped), await site.hasMfa(stepped)]).toEqual([created.id, true]);

  let page = await agent.open(site.url({ wa: 'wsignout1.0' }));
  for (let pages = 0; page.refresh && pages < 3; pages++) page = await agent.open(page.refresh);
  // Tenantry returns only to an address that is registered exactly, which has no ticket in it.
  if (name === 'WS-Federation') expect(page.words).toContain('You are signed out');
  else expect(page.location).toBe(REPLY);
  const again = await agent.open(site.url());
  expect([again.asksForPassword, new URL(again.url).origin]).toEqual([true, behind.urls.login]);
});
