import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { ALLOWED, federatedScene } from '../e2e/upstream/scene.js';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { addDomain } from '../support/identity-provider.js';
import { startOpenIdProvider } from '../support/openid-provider.js';
import { startSamlProvider } from '../support/saml-provider.js';
import { unique } from '../support/tenant.js';
import { accessibilityViolations } from './accessibility.js';
import { act, atRest, button, section, shown, signInAsOperator, submit } from './console-scene.js';
import { claimsShown, sampleApp } from './sign-in-scene.js';

const deployment = useDeployment(ALLOWED);
const chromium = useChromium();
const PHONE = { viewport: { width: 375, height: 700 } };
const PATIENT = { timeout: 180_000 };

async function expectSound(page: Page) {
  expect(await accessibilityViolations(page)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBe(0);
}

test(
  'a user signs in at a SAML provider that takes posts, and at an OpenID provider',
  PATIENT,
  async () => {
    const [saml, oidc] = [
      await startSamlProvider({ binding: 'post' }),
      await startOpenIdProvider(),
    ];
    onTestFinished(async () => void (await Promise.all([saml.close(), oidc.close()])));
    for (const provider of [saml, oidc]) {
      const site = await federatedScene(deployment, (tenant) => provider.federate(tenant));
      const app = await sampleApp(site.tenant, 'localhost');
      const page = await chromium.newPage(PHONE);
      await page.goto(app.signInUrl);
      await page.getByLabel('User name').fill(site.user.userPrincipalName);
      await page.click('#federated-sign-in');
      await page.fill('[name=NameID], [name=sub]', site.subject);
      await page.keyboard.press('Enter');
      if (provider === saml) await page.getByText('Go on').click();
      expect(await claimsShown(page)).toContain(provider.issuer);
      if (provider === oidc) continue;

      // The page that posts the request is what a browser without JavaScript is left on.
      await page.context().clearCookies();
      await page.addInitScript('HTMLFormElement.prototype.submit = () => {}');
      await page.goto(site.url());
      await expectSound(page);
      await button(page, 'Continue').click();
      await page.waitForSelector('[name=NameID]');
    }
  },
);

test(
  'the console federates by SAML, and changes to OpenID Connect, on a phone',
  PATIENT,
  async () => {
    const saml = await startSamlProvider();
    onTestFinished(() => saml.close());
    const [tenant, domain] = [await deployment.createTenant(), `${unique('branch')}.test`];
    await addDomain(tenant, domain);
    const held = async () =>
      (await tenant.graph.list(`/domains/${domain}/federationConfiguration`))[0];
    const page = await chromium.newPage(PHONE);
    await signInAsOperator(page, deployment, `/tenants/${tenant.id}/domains/${domain}`);
    const dialog = page.getByRole('dialog');

    await button(page, 'Federate').click();
    const buffer = Buffer.from(await (await fetch(saml.metadataUrl)).text());
    await dialog
      .getByLabel('Fill in from')
      .setInputFiles({ name: 'idp.xml', mimeType: 'text/xml', buffer });
    await shown(page, `/login/saml/metadata/${domain}`);
    await dialog.getByLabel('Second factor').selectOption('enforceMfaByFederatedIdp');
    await dialog.getByLabel('Create users').check();
    await atRest(page);
    await expectSound(page);
    await submit(page, { 'Metadata URL': saml.metadataUrl, 'Most users': '50' });
    await section(page, 'Federation').getByText('Not yet').waitFor();
    await atRest(page);
    await expectSound(page);
    const policy = {
      federatedIdpMfaBehavior: 'enforceMfaByFederatedIdp',
      createUsers: true,
      userCreationLimit: 50,
    };
    expect(await held()).toMatchObject({
      ...policy,
      issuerUri: saml.issuer,
      requestBinding: 'redirect',
      metadataUri: saml.metadataUrl,
    });

    await button(page, 'Edit').click();
    await dialog.getByLabel('Protocol').selectOption('oidc');
    await atRest(page);
    await submit(page, { Issuer: saml.url, 'Client id': 'one', 'Client secret': 'hush' });
    await section(page, 'Federation').getByText(`/login/oidc/callback/${domain}`).waitFor();
    await act(page, 'Edit', { 'Client id': 'two' });
    expect(await held()).toMatchObject({ ...policy, clientId: 'two', signingCertificate: null });
  },
);
