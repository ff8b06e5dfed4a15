import { expect, onTestFinished, test } from 'vitest';
import { startLineOfBusinessApp } from '../../apps/sample/src/index.js';
import { useDeployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { Api, postForm } from '../support/http.js';
import { UserAgent } from '../support/user-agent.js';

const DOMAIN = 'awesomecomputers.onmicrosoft.com';
const APP_ID = '7829c758-2bef-43df-a685-717089474505';

const deployment = useDeployment(['--sync-delay', '3s']);

async function sample() {
  const app = await startLineOfBusinessApp();
  onTestFinished(() => app.close());
  return app;
}

test('create a service principal, wait for SYNC, sign in', async () => {
  const { ops, urls } = deployment;
  const [site, secondSite] = [await sample(), await sample()];

  // 1. The operator creates a tenant, whose client gets a token and creates a user.
  const tenant = await ops.post('/tenants', { displayName: 'Awesome Computers', domain: DOMAIN });
  const granted = await postForm(`${urls.sts}/${DOMAIN}/oauth2/v2.0/token`, {
    grant_type: 'client_credentials',
    client_id: tenant.client.clientId,
    client_secret: tenant.client.clientSecret,
    scope: 'https://graph.microsoft.com/.default',
  });
  expect(granted.status).toBe(200);
  const authorization = `Bearer ${granted.body.access_token}`;
  const graph = new Api(`${urls.directory}/v1.0`, { authorization });
  const password = 'Fictional-pass-1';
  const user = await graph.post('/users', {
    accountEnabled: true,
    displayName: 'Sample User',
    mailNickname: 'sample',
    userPrincipalName: `sample@${DOMAIN}`,
    passwordProfile: { password },
  });

  // 2. It creates the principal, then adds a reply URL. The pause holds them for as long as
  // looking takes on a slow machine; the second principal below shows the delay on its own.
  await ops.post(`/tenants/${DOMAIN}/sync/pause`);
  const period = { startDateTime: '2012-02-02T00:00:00Z', endDateTime: '2013-11-11T00:00:00Z' };
  const principal = await graph.post('/servicePrincipals', {
    appId: APP_ID,
    displayName: 'Federation Sample Web Site',
    servicePrincipalNames: ['OrgIdFederationSample/localhost'],
    keyCredentials: [{ type: 'Symmetric', usage: 'Verify', ...period }],
  });
  const path = `/servicePrincipals/${principal.id}`;
  await graph.patch(path, { replyUrls: [site.replyUrl] });
  const { key } = principal.keyCredentials[0];
  expect(Buffer.from(key, 'base64')).toHaveLength(32);
  expect((await graph.get(path)).keyCredentials).toMatchObject([{ ...period, key: null }]);
  const log = await ops.get(`/tenants/${DOMAIN}/events?objectId=${principal.id}`);
  const types = log.value.map(({ type }: any) => type.split('.').at(-1));
  expect([types[0], types.at(-1)]).toEqual(['ServicePrincipalCreated', 'ReplyUrlAdded']);
  expect(JSON.stringify(log)).not.toContain(key);

  // 3. Until SYNC has provisioned it, the STS refuses it and the status shows it waiting.
  const { state, realm, metadataUrl } = await graph.get(`${path}/provisioning`);
  expect([state, realm]).toEqual(['pending', `spn:${APP_ID}@${tenant.id}`]);
  site.configure({ metadataUrl, realm });
  const browser = new UserAgent();
  const waiting = await eventually(async () => {
    const page = await browser.open(`${site.url}/sign-in`);
    expect(page.words).toMatch(/ACS50001.*waiting for SYNC/);
    return page;
  });
  expect(waiting.status).toBe(400);
  expect((await ops.get(`/tenants/${DOMAIN}/sync`)).waiting).toContainEqual(
    expect.objectContaining({ objectId: principal.id, displayName: principal.displayName }),
  );
  await ops.post(`/tenants/${DOMAIN}/sync/resume`);

  const askedAt = Date.now();
  const second = await graph.post('/servicePrincipals', {
    displayName: 'Second Sample Web Site',
    replyUrls: [secondSite.replyUrl],
  });
  const live = (id: string) =>
    eventually(async () => {
      const provisioning = await graph.get(`/servicePrincipals/${id}/provisioning`);
      expect(provisioning.state).toBe('live');
      return provisioning;
    });
  const secondTrust = await live(second.id);
  expect(Date.parse(secondTrust.dueAt)).toBeGreaterThanOrEqual(askedAt + 3_000);
  expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(secondTrust.dueAt));
  await live(principal.id);

  // 4. The waiting page's own retry now leads to login, and back to the application.
  const form = await browser.open(waiting.refresh!);
  expect(form.url).toContain(`${urls.login}/login/`);
  const post = await browser.submit(form, { username: user.userPrincipalName, password });
  expect(post.form?.action).toBe(site.replyUrl);
  const home = await browser.submit(post);
  expect(home.url).toBe(`${site.url}/`);
  for (const shown of ['Signed in as Sample User', user.id, tenant.id, realm, 'SAML 2.0']) {
    expect(home.words).toContain(shown);
  }
  expect((await browser.request(site.url)).words).toContain(user.id);

  secondSite.configure(secondTrust);
  const unprompted = await browser.open(`${secondSite.url}/sign-in`);
  expect(unprompted.asksForPassword).toBe(false);
  expect((await browser.submit(unprompted)).words).toContain(user.id);
});
