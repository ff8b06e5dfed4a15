import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { AuthenticatorApp } from '../support/authenticator.js';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { OidcApp, REDIRECT } from '../support/oidc.js';
import { PASSWORD } from '../support/tenant.js';
import { UserAgent } from '../support/user-agent.js';
import { accessibilityViolations } from './accessibility.js';
import { agreeInBrowser } from './sign-in-scene.js';

const deployment = useDeployment();
const chromium = useChromium();
const PHONE = { viewport: { width: 360, height: 740 } };
const IPHONE = 'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Safari/604.1';

async function expectUsable(page: Page, heading: string) {
  await page.getByRole('heading', { name: heading, level: 1 }).waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);
}

const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
const button = (page: Page, name: string) => page.getByRole('button', { name });
const expectNotice = (page: Page, text: string) =>
  page.locator('#notice').getByText(text).waitFor();

/** Presses Tab until the control has the focus, and then Enter. */
async function chooseByKeyboard(page: Page, name: string) {
  for (let presses = 0; presses < 20; presses++) {
    await page.keyboard.press('Tab');
    const focused = await page.evaluate<string>('document.activeElement.textContent');
    if (focused.trim() === name) return page.keyboard.press('Enter');
  }
  throw new Error(`Tab does not reach ${name}.`);
}

test(
  'the account pages work on a phone, and say only what has happened',
  { timeout: 240_000 },
  async () => {
    const tenant = await deployment.createTenant();
    const user = await tenant.createUser({ displayName: 'Zoë Example' });
    const client = await OidcApp.register(tenant, { displayName: 'Crew Roster' });
    await client.grant('openid');
    for (const displayName of ['Payroll', 'Travel and expenses', 'W'.repeat(60)]) {
      const { id } = await tenant.createPrincipal({ displayName, homepage: 'https://app.test/' });
      const assignment = { principalId: user.id, resourceId: id, appRoleId: DEFAULT_APP_ROLE_ID };
      await tenant.applied.post(`/servicePrincipals/${id}/appRoleAssignedTo`, assignment);
    }
    await client.code(user, {}, new UserAgent(undefined, { 'user-agent': IPHONE }));
    await new UserAgent().signIn(client.authorizeUrl(), { ...user, password: 'wrong' });
    const page = await chromium.newPage(PHONE);
    const devTools = await page.context().newCDPSession(page);
    await devTools.send('WebAuthn.enable');
    await page.route(`${REDIRECT.web}*`, (route) => route.fulfill({ body: 'The application' }));
    await page.goto(
      client.authorizeUrl({ scope: 'openid profile offline_access', response_mode: 'form_post' }),
    );
    await agreeInBrowser(page, user);
    await page.getByText('The application', { exact: true }).waitFor();
    await page.goto(`${deployment.urls.login}/login`);
    await chooseByKeyboard(page, 'Your account');
    await expectUsable(page, 'Applications');

    await chooseByKeyboard(page, 'Sessions');
    await expectUsable(page, 'Sessions');
    await chooseByKeyboard(page, 'End the session: Safari on iPhone');
    await expectUsable(page, 'End this session?');
    await button(page, 'End session').dblclick();
    await expectNotice(page, 'The session has ended.');
    await page.goBack();
    await page.getByText('You are signed in nowhere else.').waitFor();

    await link(page, 'Sign-in methods').click();
    await link(page, 'Add authenticator app').click();
    const app = new AuthenticatorApp(await page.locator('#totp-secret').innerText());
    await page.getByLabel('six-digit code').fill(await app.code());
    await page.keyboard.press('Enter');
    await button(page, 'I have saved them').click();
    await link(page, 'Add a passkey').click();
    const abilities = { hasResidentKey: true, hasUserVerification: true, isUserVerified: true };
    await devTools.send('WebAuthn.addVirtualAuthenticator', {
      options: { protocol: 'ctap2', transport: 'internal', ...abilities },
    });
    await button(page, 'passkey').click();
    await expectUsable(page, 'Sign-in methods');
    await page.getByRole('link', { name: 'Remove Passkey' }).click();
    await expectUsable(page, 'Remove this method?');
    await button(page, 'Remove').dblclick();
    await expectNotice(page, 'The method is removed.');
    await link(page, 'Replace recovery codes').click();
    await expectUsable(page, 'Make new recovery codes?');
    await button(page, 'Make new codes').dblclick();
    await page.locator('#recovery-codes').waitFor();
    await page.reload();

    await link(page, 'Change password').click();
    for (const current of ['wrong', PASSWORD]) {
      await page.getByLabel('Current password').fill(current);
      await page.getByLabel('New password', { exact: true }).fill('a purple tram at dusk');
      await page.getByLabel('New password again').fill('a purple tram at dusk');
      await button(page, 'Change password').dblclick();
      if (current === PASSWORD) break;
      await page.getByRole('alert').getByText('The current password is wrong.').waitFor();
      await expectUsable(page, 'Change your password');
    }
    await expectNotice(page, 'Your password is changed');
    await link(page, 'Sign-ins').click();
    await expectUsable(page, 'Sign-ins');
    await link(page, 'Consents').click();
    await expectUsable(page, 'Consents');

    await deployment.stop();
    await deployment.start({ roles: ['directory', 'sts', 'login'] });
    await button(page, 'Withdraw').click();
    await expectUsable(page, 'The change is not confirmed');
    await link(page, 'Back to your account').click();
    await page.getByText('may still be in force').waitFor();
    await deployment.stop();
    await deployment.start();
    await page.reload();
    await page.getByText('You have given none.').waitFor();
    await expect
      .poll(() => page.reload().then(() => page.locator('#behind').count()), { timeout: 20_000 })
      .toBe(0);

    await link(page, 'Sign out').click();
    await page.getByRole('heading', { name: 'You are signed out' }).waitFor();
    await page.goBack();
    await page.getByLabel('User name').waitFor();
  },
);
