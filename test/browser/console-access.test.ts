import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { userInRole } from '../e2e/console/roles.js';
import { useChromium } from '../support/chromium.js';
import { eventually } from '../support/eventually.js';
import { addPolicy, BLOCK, LOCATIONS, POLICIES, SECURITY_DEFAULTS } from '../support/policies.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { signInUrl, UserAgent } from '../support/user-agent.js';
import { accessibilityViolations, COLOUR_RULES } from './accessibility.js';
import {
  act,
  atRest,
  button,
  goTo,
  heading,
  link,
  open,
  park,
  section,
  shown,
  signInAsOperator,
  submit,
  watch,
} from './console-scene.js';
import { givePassword } from './sign-in-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const PATIENT = { timeout: 300_000 };
const [DESK, PHONE] = [
  { width: 1280, height: 900 },
  { width: 360, height: 740 },
];
const NAME = '<img src=x onerror=alert(1)>';

/** Checks every rule at a desk, and the colours of the dark scheme and the width on a phone. */
async function expectSound(page: Page, within?: string) {
  await atRest(page);
  expect(await accessibilityViolations(page, { within })).toEqual([]);
  await page.setViewportSize(PHONE);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.locator('html[data-mantine-color-scheme=dark]').waitFor();
  await atRest(page);
  expect(await accessibilityViolations(page, { within, rules: COLOUR_RULES })).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.width);
  await page.setViewportSize(DESK);
  await page.emulateMedia({ colorScheme: 'light' });
}

async function choose(page: Page, picker: string, typed: string, offer: string) {
  const group = page.getByRole('group', { name: picker, exact: true });
  await group.getByRole('textbox').fill(typed);
  await group.getByRole('button', { name: `Add ${offer}`, exact: true }).dblclick();
}

test('an operator writes a policy, asks What If, and deletes it', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser({ displayName: 'Ada Example' });
  const group = await tenant.createGroup({ displayName: `Travellers ${NAME}` });
  const { appId } = await tenant.createPrincipal({ displayName: 'Expenses' });
  const page = await chromium.newPage({ viewport: DESK });
  const faults = await watch(page, deployment.urls.directory);
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/access`);
  await button(page, 'New location').click();
  await submit(page, { Name: 'Office', Ranges: '192.0.2.7' });
  await shown(page, 'A range is not valid');
  await page.getByLabel('Ranges').fill('192.0.2.0/24, 2001:db8::/32');
  await button(page, 'Create').dblclick();
  await shown(page, 'The location is created.');
  const [office, ...others] = await tenant.graph.list(LOCATIONS);
  expect(others).toEqual([]);

  await button(page, 'New policy').click();
  await submit(page, { Name: 'Empty' });
  await shown(page, 'A policy must include some users');
  await page.getByLabel('Begin from').selectOption('everyone');
  await choose(page, 'Except these people', 'Trav', `Travellers ${NAME} (group)`);
  await choose(page, 'Applications', 'Exp', 'Expenses');
  await choose(page, 'Except these locations', '', 'Office');
  await page.getByLabel('Sign-in frequency').selectOption('8h');
  await expectSound(page, '[role=dialog]');
  await button(page, 'Create').dblclick();
  await heading(page, 'Second factor for everyone');
  await section(page, 'What it does').getByText('Anywhere, except Office').waitFor();
  const [policy, ...more] = await tenant.graph.list(POLICIES);
  expect(more).toEqual([]);
  expect(policy).toMatchObject({
    state: 'enabledForReportingButNotEnforced',
    conditions: {
      users: { includeUsers: ['All'], excludeGroups: [group.id] },
      applications: { includeApplications: [appId] },
      locations: { includeLocations: ['All'], excludeLocations: [office.id] },
    },
    sessionControls: { signInFrequency: { value: 8, type: 'hours' } },
  });
  await act(page, 'Turn on');
  await expectSound(page);

  // A colleague's change to another part of the policy is kept.
  await button(page, 'Edit').click();
  await tenant.graph.patch(`${POLICIES}/${policy.id}`, { description: 'By a colleague' });
  await page.getByLabel('Sign-in frequency').selectOption('');
  await submit(page);
  await shown(page, 'By a colleague');
  expect((await tenant.graph.get(`${POLICIES}/${policy.id}`)).sessionControls).toBeNull();

  await page.goBack();
  await section(page, 'Policies').getByText('Require a second factor', { exact: true }).waitFor();
  await expectSound(page);
  await link(page, 'What If').click();
  await page.getByRole('textbox', { name: 'User', exact: true }).fill('Ada');
  await page.getByRole('radio', { name: 'Ada Example' }).check();
  await page.getByRole('textbox', { name: 'Application', exact: true }).fill('Exp');
  await page.getByRole('radio', { name: 'Expenses' }).check();
  await page.getByLabel('IP address').fill('198.51.100.1');
  await button(page, 'Evaluate').dblclick();
  await shown(page, 'The user would have to use a second factor.');
  await expectSound(page);
  await page.getByLabel('IP address').fill('192.0.2.1');
  await page.keyboard.press('Enter');
  await shown(page, 'No: it is not for this address');
  await page.goBack();
  await shown(page, 'The user would have to use a second factor.');
  expect(await page.getByRole('textbox', { name: 'User', exact: true }).inputValue()).toBe(
    user.userPrincipalName,
  );

  await link(page, policy.displayName).click();
  await act(page, 'Delete');
  await shown(page, 'There are no policies.');
  await goTo(page, `/tenants/${tenant.id}/access/${policy.id}`);
  await heading(page, 'No such policy');
  expect(faults).toEqual([]);
});

test("an application's page names the policies that cover it", PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const { id, appId } = await tenant.createPrincipal();
  await addPolicy(tenant, { ...BLOCK, displayName: NAME });
  const applications = { includeApplications: ['All'], excludeApplications: [appId] };
  await addPolicy(tenant, { ...BLOCK, displayName: 'All others' }, { applications });
  const page = await chromium.newPage({ viewport: DESK });
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/service-principals/${id}`);
  await shown(page, 'Conditional access may block its users');
  expect(await page.getByText('All others').count()).toBe(0);
  await expectSound(page);
  await link(page, NAME).click();
  await heading(page, NAME);
});

test('the console urges security defaults, and says when they are not live', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const page = await chromium.newPage({ viewport: DESK });
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}`);
  await shown(page, 'A password alone is enough to sign in');
  await expectSound(page);
  await act(page, 'Turn on security defaults');
  await shown(page, 'Security defaults are on.');
  expect((await tenant.graph.get(SECURITY_DEFAULTS)).isEnabled).toBe(true);
  expect(await page.getByText('A password alone').count()).toBe(0);

  await link(page, 'Conditional access').click();
  await park(tenant, 'FromALaterRelease');
  await act(page, 'Turn off security defaults');
  await shown(page, 'The change is stored, but it is not live yet.');
  await tenant.ops.delete('');
});

test(
  'an administrator who turns on security defaults is told why to sign in again',
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const { user } = await userInRole(tenant, 'Global Administrator');
    const page = await chromium.newPage({ viewport: DESK });
    await open(page, deployment, `?tenant=${tenant.domain}`);
    await givePassword(page, user.userPrincipalName);
    await button(page, 'Turn on security defaults').click();
    await page.getByRole('dialog').getByRole('button', { name: 'Turn on' }).click();
    await shown(page, 'You need to sign in again');
    await link(page, 'Continue as a tenant administrator').click();
    await page.locator('#totp-secret').waitFor();
  },
);

test(
  'a reader sees which policy refused a sign-in, and is offered no change',
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const { user } = await userInRole(tenant, 'Global Reader');
    const { appId, realm } = await tenant.createPrincipal();
    const policy = await addPolicy(tenant, BLOCK, {
      applications: { includeApplications: [appId] },
    });
    await new UserAgent().signIn(
      signInUrl(deployment, { tenant: tenant.id, wtrealm: realm }),
      user,
    );
    await eventually(async () =>
      expect(await tenant.graph.list('/tenantry/signIns?outcome=failure')).toHaveLength(1),
    );
    const page = await chromium.newPage({ viewport: DESK });
    await open(page, deployment, `?tenant=${tenant.domain}`);
    await givePassword(page, user.userPrincipalName);
    await link(page, 'Sign-ins').click();
    const row = page.getByRole('row').filter({ hasText: 'AADSTS53003' });
    expect(await row.innerText()).toMatch(/From (127\.0\.0\.1|::1).*With password.*not met/s);
    await expectSound(page);
    const table = page.getByRole('group', { name: 'sign-ins' });
    expect(await table.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
    await row.getByRole('link', { name: policy.displayName }).click();
    await section(page, 'What it does').getByText('Block').waitFor();
    expect(await page.getByRole('button', { name: /^(Edit|Turn|Delete)/ }).count()).toBe(0);
  },
);
