import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { NEW, POLICY } from '../e2e/passwords/reset-scene.js';
import { useChromium } from '../support/chromium.js';
import { useMailingDeployment } from '../support/mail-server.js';
import { unique } from '../support/tenant.js';
import { accessibilityViolations } from './accessibility.js';
import { act, button, heading, shown, signInAsOperator } from './console-scene.js';
import { claimsShown, givePassword, sampleApp } from './sign-in-scene.js';

const { deployment, mail } = useMailingDeployment();
const chromium = useChromium();
const PHONE = { viewport: { width: 320, height: 640 } };

async function expectPage(page: Page, name: string) {
  await heading(page, name);
  expect(await accessibilityViolations(page)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(320);
}

async function type(page: Page, ...fields: string[]) {
  await page.locator('input:focus').waitFor();
  for (const [n, text] of fields.entries()) {
    if (n > 0) await page.keyboard.press('Tab');
    await page.keyboard.type(text);
  }
}

async function forgetful() {
  const tenant = await deployment.createTenant();
  await tenant.applied.patch(POLICY, { allowedToUseSSPR: true });
  const user = await tenant.createUser({ mail: `${unique('m')}@home.test` });
  return { tenant, user, page: await chromium.newPage(PHONE) };
}

async function openLink(page: Page, user: any) {
  await page.goto(`${deployment.urls.login}/login/forgot`);
  await page.getByLabel('User name').fill(user.userPrincipalName);
  await button(page, 'Send a link').click();
  await heading(page, 'Check your mail');
  await page.goto(await mail.nextLink(user.mail));
}

test('on a phone and by keyboard, with Back and a double tap, a reset leads to the application', async () => {
  const { tenant, user, page } = await forgetful();
  const app = await sampleApp(tenant, 'localhost');
  await page.goto(app.signInUrl);
  await expectPage(page, 'Sign in to Example Co');
  await button(page, 'Forgot your password?').press('Enter');
  await expectPage(page, 'Forgot your password?');
  await type(page, user.userPrincipalName);
  await page.keyboard.press('Enter');
  await expectPage(page, 'Check your mail');
  await page.goBack();
  await heading(page, 'Sign in to Example Co');

  await page.goto(await mail.nextLink(user.mail));
  await type(page, 'Password1!', 'Password1!');
  await page.keyboard.press('Enter');
  await shown(page, 'too common');
  await expectPage(page, 'Choose a new password');
  await type(page, NEW, NEW);
  await page.evaluate(`const tap = () => document.querySelector('form button').click();
    tap(); setTimeout(tap, 15);`);
  await expectPage(page, 'Your password is reset');
  await page.click('#sign-in');
  await heading(page, 'Sign in to Example Co');
  await page.goBack();
  await expectPage(page, 'This link no longer works');
  await page.goForward();
  await givePassword(page, user.userPrincipalName, NEW);
  expect(await claimsShown(page)).toContain(user.id);
});

test('a user whose second factor is a passkey shows it before the reset', async () => {
  const { user, page } = await forgetful();
  const devices = await page.context().newCDPSession(page);
  await devices.send('WebAuthn.enable');
  const verifies = { hasResidentKey: true, hasUserVerification: true, isUserVerified: true };
  const options = { protocol: 'ctap2', transport: 'usb', ...verifies } as const;
  await devices.send('WebAuthn.addVirtualAuthenticator', { options });
  await page.goto(`${deployment.urls.login}/login/account/methods/passkey`);
  await givePassword(page, user.userPrincipalName);
  await page.click('#passkey-button');
  await page.waitForSelector('#recovery-codes');
  expect((await mail.next(user.mail)).text).toContain('A passkey was added.');

  await openLink(page, user);
  await expectPage(page, 'Confirm that it is you');
  await button(page, 'Use your passkey').click();
  await heading(page, 'Choose a new password');
  await type(page, NEW, NEW);
  await page.keyboard.press('Enter');
  await heading(page, 'Your password is reset');
});

test('the console turns resets on', async () => {
  const tenant = await deployment.createTenant();
  const path = `/tenants/${tenant.id}/settings`;
  const page = await signInAsOperator(await chromium.newPage(), deployment, path);
  await act(page, 'Allow resets');
  await shown(page, 'can reset their own password');
  expect(await tenant.graph.get(POLICY)).toMatchObject({ allowedToUseSSPR: true });
});

test('with SYNC stopped, the page says that the new password does not work yet', async () => {
  const { user, page } = await forgetful();
  await deployment.stop();
  await deployment.start({ roles: ['directory', 'sts', 'login'] });
  await openLink(page, user);
  await type(page, NEW, NEW);
  await page.keyboard.press('Enter');
  await expectPage(page, 'Your new password is saved');
  await shown(page, 'It does not work yet');
});
