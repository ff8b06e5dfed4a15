import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { freePort } from '#services';
import { AuthenticatorApp, STEP_UP } from '../support/authenticator.js';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import type { TestTenant } from '../support/tenant.js';
import { accessibilityViolations } from './accessibility.js';
import {
  act,
  button,
  goTo,
  heading,
  section,
  settled,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';
import { claimsShown, givePassword, sampleApp } from './sign-in-scene.js';
import { VirtualAuthenticator } from './virtual-authenticator.js';

const deployment = useDeployment();
const { newPage } = useChromium();
const PHONE = { viewport: { width: 360, height: 740 } };
let tenant: TestTenant;

beforeAll(async () => void (tenant = await deployment.createTenant()));

/** The sample application's sign-in, with a demand for a second factor added on the way. */
async function scene(page: Page) {
  const [app, user] = await Promise.all([sampleApp(tenant, '127.0.0.1'), tenant.createUser()]);
  const open = async () => {
    await page.context().clearCookies();
    const answer = await page.request.get(app.signInUrl, { maxRedirects: 0 });
    await page.goto(`${answer.headers().location}&${new URLSearchParams(STEP_UP.wsfed)}`);
  };
  const giveItsPassword = async () => {
    await open();
    await givePassword(page, user.userPrincipalName);
  };
  return { user, open, giveItsPassword };
}

async function expectUsable(page: Page, title: string) {
  await heading(page, title);
  await page.waitForLoadState();
  expect(await accessibilityViolations(page), title).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
}

async function tabTo(page: Page, selector: string) {
  for (let presses = 0; presses < 12; presses++) {
    if (await page.evaluate(`document.activeElement.matches('${selector}')`)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`The Tab key does not reach ${selector}.`);
}

async function type(page: Page, text: string) {
  await page.keyboard.type(text);
  await page.keyboard.press('Enter');
}

async function withPasskey() {
  const page = await newPage(PHONE);
  const device = await VirtualAuthenticator.attachTo(page);
  const { user, open, giveItsPassword } = await scene(page);
  await giveItsPassword();
  await page.getByLabel('A name for the passkey').fill('<b>Phone</b>');
  await button(page, 'Create a passkey').dblclick();
  await button(page, 'I have saved them').click();
  expect(await claimsShown(page)).toContain('fido');
  return { page, device, user, open, giveItsPassword };
}

test('an authenticator app is set up and used on a phone, by keyboard, through Back and double taps', async () => {
  const page = await newPage(PHONE);
  const { user, giveItsPassword } = await scene(page);
  await giveItsPassword();
  await expectUsable(page, 'Set up an authenticator app');
  const app = new AuthenticatorApp(await page.locator('#totp-secret').innerText());
  await tabTo(page, '#otp');
  await type(page, '12345');
  await page.getByRole('alert').waitFor();
  await page.getByLabel('six-digit code').fill(await app.code());
  await button(page, 'Add the app').dblclick();
  await expectUsable(page, 'Save your recovery codes');
  const codes = await page.locator('#recovery-codes li').allInnerTexts();
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.locator('#download').click(),
  ]);
  expect(readFileSync(await file.path(), 'utf8')).toBe(`${codes.join('\n')}\n`);
  await tabTo(page, 'button');
  await page.keyboard.press('Enter');
  expect(await claimsShown(page)).toContain('multipleauthn');
  await page.goBack();
  await heading(page, 'You are already signed in');

  await giveItsPassword();
  await heading(page, 'Confirm that it is you');
  await page.reload();
  await type(page, '000000');
  await page.getByRole('alert').waitFor();
  await expectUsable(page, 'Confirm that it is you');
  await button(page, 'Use another account').click();
  await page.getByLabel('User name').waitFor();
  expect(await page.getByLabel('User name').inputValue()).toBe('');
  await page.goBack();
  await page.getByLabel('The code from').fill(codes[0]!);
  await button(page, 'Continue').dblclick();
  expect(await claimsShown(page)).toContain(user.userPrincipalName);
});

test('a passkey is made once by a double tap, and works by button, by autofill and after a password', async () => {
  const { page, device, user, open, giveItsPassword } = await withPasskey();
  expect(await tenant.graph.list(`/users/${user.id}/authentication/fido2Methods`)).toMatchObject([
    { displayName: '<b>Phone</b>', passkeyType: 'deviceBound' },
  ]);

  await open();
  expect(await claimsShown(page)).not.toContain('authenticationmethod/password');

  await device.withoutAutofill();
  await open();
  await expectUsable(page, 'Sign in to Example Co');
  await button(page, 'Use a passkey').dblclick();
  expect(await claimsShown(page)).toContain('multipleauthn');
  await page.goBack();
  await heading(page, 'You are already signed in');

  await giveItsPassword();
  await expectUsable(page, 'Confirm that it is you');
  await tabTo(page, '#passkey-button');
  await page.keyboard.press('Enter');
  expect(await claimsShown(page)).toMatch(/password[^]*fido/);
  expect(await tenant.graph.list(`/tenantry/signIns?outcome=failure&userId=${user.id}`)).toEqual(
    [],
  );
});

test('a refused prompt can be tried again; a replay, another origin and a copied key are refused', async () => {
  const { page, device, open } = await withPasskey();
  await device.withoutAutofill();
  const use = () => button(page, 'Use a passkey').click();
  await open();
  await device.setUserVerified(false);
  await use();
  await page.getByRole('status').getByText('No passkey was used').waitFor();
  await device.setUserVerified(true);
  const posted = page.waitForRequest('**/login/passkey');
  await use();
  await claimsShown(page);
  const request = await posted;
  const form = Object.fromEntries(new URLSearchParams(request.postData()!));
  expect(await (await page.request.post(request.url(), { form })).text()).toContain('used already');

  // Another port has the same passkeys and cookies, but is another origin.
  await open();
  const elsewhere = `http://localhost:${await freePort()}/`;
  const body = await page.content();
  await page.route(`${elsewhere}**`, (route) => route.fulfill({ contentType: 'text/html', body }));
  await page.goto(elsewhere);
  await page.evaluate(`document.getElementById('passkey').action = '${request.url()}'`);
  await use();
  await page.getByRole('alert').getByText('does not work for this sign-in').waitFor();

  await device.setCounter(1);
  await use();
  await page.getByRole('alert').getByText('may have been copied').waitFor();
  await expectUsable(page, 'Sign in to Example Co');
});

test('no passkey is offered at an IP address, or without JavaScript', async () => {
  const account = `${deployment.urls.login}/login/account`;
  const [page, plain] = [await newPage(), await newPage({ javaScriptEnabled: false })];
  const isOffered = async (browser: Page, url: string) => {
    await browser.goto(url);
    await browser.getByLabel('User name').waitFor();
    return button(browser, 'Use a passkey').isVisible();
  };
  expect(await isOffered(page, account)).toBe(true);
  expect(await isOffered(page, account.replace('localhost', '127.0.0.1'))).toBe(false);
  expect(await isOffered(plain, account)).toBe(false);
});

test('in the console an administrator finds who has no factor, removes one, ends a session and gives a pass', async () => {
  const { page: own, device, user, open } = await withPasskey();
  const path = `/tenants/${tenant.id}`;
  const page = await signInAsOperator(await newPage(), deployment, `${path}/second-factors`);
  await shown(page, tenant.admin.userPrincipalName);
  expect(await page.getByText(user.userPrincipalName).count()).toBe(0);

  await goTo(page, `${path}/users/${user.id}`);
  await shown(page, '<b>Phone</b> (one device)');
  await button(page, 'Give access pass').click();
  await submit(page);
  const pass = /(\w{4}-){5}\w{4}/.exec(
    await page.getByRole('dialog', { name: 'is created' }).innerText(),
  )![0];
  await button(page, 'Done').click();
  await settled(page);
  await page.setViewportSize(PHONE.viewport);
  await settled(page);
  expect(await accessibilityViolations(page)).toEqual([]);

  await act(page, 'End');
  await shown(page, 'signed in in no browser');
  const row = section(page, 'Sign-in methods').getByRole('row').filter({ hasText: 'Passkey' });
  await row.getByRole('button', { name: 'Remove' }).dblclick();
  await submit(page);
  await row.waitFor({ state: 'detached' });

  await device.withoutAutofill();
  await open();
  await givePassword(own, user.userPrincipalName, pass);
  expect(await claimsShown(own)).toContain('multipleauthn');
});

test('with SYNC stopped no page claims a new method, and it works once SYNC is back', async () => {
  const [withApp, withKey] = [await newPage(PHONE), await newPage(PHONE)];
  await VirtualAuthenticator.attachTo(withKey);
  for (const page of [withApp, withKey]) await (await scene(page)).giveItsPassword();
  const app = new AuthenticatorApp(await withApp.locator('#totp-secret').innerText());
  await heading(withKey, 'Set up an authenticator app');

  await deployment.stop();
  await deployment.start({ roles: ['directory', 'sts', 'login'] });
  await withApp.getByLabel('six-digit code').fill(await app.code());
  await Promise.all([
    button(withApp, 'Add the app').click(),
    button(withKey, 'Create a passkey').click(),
  ]);
  for (const page of [withApp, withKey]) {
    await page.getByRole('alert').getByText('did not confirm').waitFor();
  }
  await expectUsable(withKey, 'Add a passkey');

  await deployment.stop();
  await deployment.start();
  await tenant.createGroup();
  await withKey.getByRole('link', { name: 'Go back' }).click();
  await button(withKey, 'Use your passkey').click();
  await withApp.reload();
  await withApp.getByLabel('The code from').fill(await app.code());
  await button(withApp, 'Continue').click();
  for (const page of [withApp, withKey]) expect(await claimsShown(page)).toContain('multipleauthn');
});
