import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { messageIn, SamlApp, statusIn } from '../support/saml.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import type { TestTenant } from '../support/tenant.js';
import { accessibilityViolations } from './accessibility.js';
import { givePassword } from './sign-in-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const PHONE = { viewport: { width: 375, height: 700 } };

/** node-saml on another site. It keeps the URL of each answer that it gives to a LogoutRequest. */
async function startSite(tenant: TestTenant) {
  const routes = express();
  const server = routes.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const app = await SamlApp.create(tenant, {
    replyUrl: `${origin}/acs`,
    logoutUrl: `${origin}/slo`,
  });
  const provider = app.provider();
  const site = { app, origin, answers: [] as string[] };
  routes.post('/acs', express.urlencoded(), async (request, response) => {
    const { profile } = await provider.validatePostResponseAsync(request.body);
    const url = await provider.getLogoutUrlAsync(profile!, '', {});
    response.send(`<h1>Welcome</h1><a href="${url}">Leave</a>`);
  });
  routes.get('/slo', async ({ query, url }, response) => {
    if (query.SAMLResponse) return response.send(`<h1>Goodbye: ${statusIn(messageIn(url))}</h1>`);
    const { profile } = await provider.validateRedirectAsync(query as any, url.split('?')[1]!);
    site.answers.push(await provider.getLogoutResponseUrlAsync(profile!, '', {}, true));
    response.redirect(site.answers.at(-1)!);
  });
  return site;
}

async function expectSound(page: Page, heading: string) {
  await page.getByRole('heading', { name: heading }).waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBe(0);
}

test('the pages of sign-in and single logout are sound, and Back revives no session', async () => {
  const tenant = await deployment.createTenant();
  const { userPrincipalName } = await tenant.createUser();
  const [first, second] = await Promise.all([startSite(tenant), startSite(tenant)]);
  const page = await chromium.newPage(PHONE);
  const welcomed = () => page.getByText('Welcome').waitFor();

  await page.goto(first.app.requestUrl());
  await givePassword(page, userPrincipalName);
  await welcomed();
  await page.goto(second.app.requestUrl(second.app.requestXml('', '', 'LogoutRequest')));
  await expectSound(page, 'We could not sign you out');

  // The page that posts the response stays in view while the application is slow to answer.
  const held = await page.context().newPage();
  await held.addInitScript('HTMLFormElement.prototype.submit = () => {}');
  await held.goto(second.app.requestUrl());
  await expectSound(held, 'Returning to the application');

  await page.goto(first.app.requestUrl(), { waitUntil: 'commit' });
  await welcomed();
  await page.getByText('Leave').click();
  await page.getByRole('heading', { name: 'Goodbye: Success', exact: true }).waitFor();
  expect(second.answers).toHaveLength(1);
  await held.goto(second.answers[0]!);
  await expectSound(held, 'The application has signed you out');

  // No page of the sign-out is left in the history, so Back leads to the application.
  await page.goBack({ waitUntil: 'commit' });
  expect(page.url()).toBe(`${first.origin}/acs`);
  await page.goto(first.app.requestUrl());
  await givePassword(page, userPrincipalName);
  await welcomed();

  // A sign-out with nowhere to return to stays on the page that lists the applications.
  await page.goto(`${first.app.issuer}wsfed?wa=wsignout1.0`);
  await expectSound(page, 'You are signed out');
  await page.goto(first.app.requestUrl());
  expect(await page.getByLabel('Password').count()).toBe(1);
});
