import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { providerMetadata } from '../support/provider-metadata.js';
import { accessibilityViolations } from './accessibility.js';
import {
  atRest,
  button,
  heading,
  section,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';

const deployment = useDeployment(['--allow-outbound', '127.0.0.1']);
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };

async function expectSound(page: Page) {
  await atRest(page);
  expect(await accessibilityViolations(page)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBe(0);
}

async function serve(xml: string) {
  const server = createServer((_request, response) => response.end(xml));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/metadata`;
}

async function begin(page: Page, source: string) {
  await button(page, 'New SAML application').click();
  await page.getByLabel('Read the metadata from').selectOption(source);
}

async function dismiss(page: Page) {
  await shown(page, 'The application is created');
  await page.getByRole('dialog').getByRole('button').last().click();
}

test('an application is set up, rolled over and previewed on a phone', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser({ displayName: 'Ada Example' });
  const page = await chromium.newPage({ viewport: { width: 375, height: 700 } });
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/service-principals`);
  await begin(page, 'Pasted text');
  await submit(page, { Name: 'Wiki', 'Metadata XML': '<html></html>' });
  await shown(page, 'is a web page');
  await expectSound(page);
  await page.getByLabel('Metadata XML').fill(providerMetadata('https://wiki.test'));
  await button(page, 'Create').dblclick();
  await dismiss(page);
  await heading(page, 'Wiki');
  await shown(page, 'It is ready for sign-in');
  expect(await section(page, 'SAML').innerText()).toContain(`/${tenant.id}/saml2/metadata?appid=`);
  const principals = () => tenant.graph.list("/servicePrincipals?$filter=displayName eq 'Wiki'");
  expect(await principals()).toHaveLength(1);

  const certificates = section(page, 'Signing certificates');
  const press = async (name: string) => {
    await certificates.getByRole('button', { name, exact: true }).first().click();
    await submit(page);
  };
  await press('Stage certificate');
  await press('Remove');
  await shown(page, 'it has no active certificate');
  await press('Activate');
  await shown(page, 'It is ready for sign-in');
  await button(page, 'Edit SAML settings').click();
  await page.getByRole('dialog').getByLabel('What is signed').selectOption('assertion');
  await submit(page, { 'Relay state of a launch': '/home' });
  expect(await principals()).toMatchObject([
    {
      tokenPolicy: { samlSigning: 'assertion' },
      samlSingleSignOnSettings: { relayState: '/home' },
    },
  ]);

  await page.getByLabel('Preview as').fill('Ada');
  await page.getByRole('radio', { name: 'Ada Example' }).check();
  expect(await page.getByRole('group', { name: 'claims' }).innerText()).toContain(
    user.userPrincipalName,
  );
  await expectSound(page);

  await page.goBack();
  await begin(page, 'A URL');
  await submit(page, { 'Metadata URL': await serve(providerMetadata('https://chat.test')) });
  await dismiss(page);
  await heading(page, 'chat.test');
});

test('with SYNC stopped, a new application is not called live', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  await deployment.stop();
  await deployment.start({ roles: ['directory', 'sts', 'login'] });
  const page = await chromium.newPage();
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/service-principals`);
  await begin(page, 'A file');
  const buffer = Buffer.from(`\ufeff${providerMetadata('https://mail.test')}`, 'utf16le');
  await page
    .getByLabel('Metadata file')
    .setInputFiles({ name: 'sp.xml', mimeType: 'text/xml', buffer });
  await submit(page);
  await shown(page, 'It is not live yet');
  await dismiss(page);
  await shown(page, 'It cannot sign in yet');
});
