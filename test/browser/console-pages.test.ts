import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CONSOLE_APP_ID } from '#domain';
import { userInRole } from '../e2e/console/roles.js';
import { launchChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { startIdentityProvider } from '../support/identity-provider.js';
import { accessibilityViolations, COLOUR_RULES } from './accessibility.js';
import {
  button,
  goTo,
  heading,
  open,
  park,
  settled,
  shown,
  signInAsOperator,
  watch,
} from './console-scene.js';

const NAME = '<script>alert(1)</script><img src=x onerror=alert(2)>';
const named = { displayName: NAME, description: NAME };

const deployment = useDeployment();
let browser: Browser;
let page: Page;
let faults: string[];
let ids: Record<string, string>;

async function furnish() {
  const tenant = await deployment.createTenant({ displayName: NAME });
  const person = { displayName: NAME, givenName: NAME, department: NAME };
  const { user, role } = await userInRole(tenant, 'Global Reader', await tenant.createUser(person));
  const [group, gone] = [await tenant.createGroup(named), await tenant.createUser(person)];
  await tenant.addMember(`/groups/${group.id}`, user.id);
  await tenant.graph.delete(`/users/${gone.id}`);
  const appRole = { id: crypto.randomUUID(), allowedMemberTypes: ['User'], displayName: NAME };
  const principal = await tenant.createPrincipal({
    ...named,
    appRoles: [appRole],
    servicePrincipalNames: ['urn:<script>alert(3)</script>'],
    keyCredentials: [{ type: 'Symmetric', displayName: NAME, endDateTime: '2013-11-11T00:00:00Z' }],
  });
  const assignment = { principalId: user.id, resourceId: principal.id, appRoleId: appRole.id };
  await tenant.applied.post(`/servicePrincipals/${principal.id}/appRoleAssignedTo`, assignment);
  const application = await tenant.applied.post('/applications', named);
  const inheritor = await tenant.applied.post('/servicePrincipals', { appId: application.appId });
  await tenant.graph.post('/domains', { id: 'unverified.test' });
  const provider = await startIdentityProvider();
  const { domain } = await provider.federate(tenant, {
    issuerUri: 'urn:<script>alert(4)</script>',
  });
  await provider.close();
  await tenant.requestToken({ clientId: principal.appId, clientSecret: 'wrong' });
  await eventually(async () =>
    expect(await tenant.graph.list('/tenantry/signIns?outcome=failure')).toHaveLength(1),
  );
  const endDateTime = new Date(Date.now() + 86_400_000).toISOString();
  await tenant.applied.post(`/servicePrincipals/${principal.id}/addPassword`, {
    passwordCredential: { displayName: NAME, endDateTime },
  });
  await deployment.ops.post('/operator-tokens', { name: 'on-call' });
  await tenant.setDelay('1h');
  await tenant.graph.patch(`/servicePrincipals/${principal.id}`, { notes: NAME });

  const parked = await deployment.createTenant({ displayName: NAME });
  await park(parked, NAME);
  await eventually(async () => expect((await parked.ops.get('/sync')).state).toBe('parked'));
  await deployment.ops.post('/keys/stage');
  const objects = { tenant, parked, user, role, group, gone, principal, application, inheritor };
  return {
    ...Object.fromEntries(Object.entries(objects).map(([name, { id }]) => [name, id])),
    domain,
  };
}

beforeAll(async () => {
  [ids, browser] = await Promise.all([furnish(), launchChromium()]);
  page = await browser.newPage({ reducedMotion: 'reduce' });
  faults = await watch(page, deployment.urls.directory);
});
afterAll(() => browser?.close());

let colorScheme: 'light' | 'dark' = 'light';

/** Checks every rule in the scheme that the last check left, and the colours in the other. */
async function expectSound() {
  await settled(page);
  expect(await accessibilityViolations(page), colorScheme).toEqual([]);
  colorScheme = colorScheme === 'light' ? 'dark' : 'light';
  await page.emulateMedia({ colorScheme });
  await page.locator(`html[data-mantine-color-scheme=${colorScheme}]`).waitFor();
  await settled(page);
  expect(await accessibilityViolations(page, { rules: COLOUR_RULES }), colorScheme).toEqual([]);
  expect(await page.locator('body script, img[onerror]').count()).toBe(0);
  expect(faults.splice(0)).toEqual([]);
}

test('the sign-in page is sound, and says when the token is wrong', async () => {
  await open(page, deployment, '');
  await expectSound();
  await page.getByLabel('Operator token').fill('wrong');
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('not the operator token').first().waitFor();
  await signInAsOperator(page, deployment, '');
  await heading(page, 'Sync');
});

const IN = '/tenants/:tenant';

test.each<[path: string, shows: string, dialog?: string]>([
  ['/sync', `does not know ${NAME}`],
  ['/tenants', NAME, 'New tenant'],
  ['/keys', 'Staged', 'Retire'],
  ['/operator-tokens', 'on-call', 'New token'],
  ['/expiring', NAME],
  ['/system', 'Nothing is waiting'],
  ['/system/history', "A tenant's account"],
  ['/nowhere', 'No such page'],
  ['/tenants/:parked', `does not know ${NAME}`],
  [IN, NAME, 'Set delay'],
  [`${IN}/service-principals`, NAME, 'New service principal'],
  [`${IN}/service-principals/:principal`, 'not live yet', 'Assign'],
  [`${IN}/service-principals/:inheritor`, 'it has no reply URL', 'Add certificate'],
  [`${IN}/realms/${CONSOLE_APP_ID}`, 'Only its assignments can change'],
  [`${IN}/realms/:user`, 'has no service principal'],
  [`${IN}/applications`, NAME, 'New application'],
  [`${IN}/applications/:application`, NAME, 'Add role'],
  [`${IN}/users`, NAME, 'New user'],
  [`${IN}/users/:user`, NAME, 'Delete'],
  [`${IN}/users/:gone`, 'among the deleted items'],
  [`${IN}/second-factors`, NAME],
  [`${IN}/groups`, NAME, 'New group'],
  [`${IN}/groups/:group`, NAME],
  [`${IN}/roles`, 'Global Reader'],
  [`${IN}/roles/:role`, NAME],
  [`${IN}/domains`, 'Not verified'],
  [`${IN}/domains/unverified.test`, 'MS='],
  [`${IN}/domains/:domain`, 'urn:<script>alert(4)</script>', 'Edit'],
  [`${IN}/expiring`, NAME],
  [`${IN}/inactive`, NAME],
  [`${IN}/audit`, NAME],
  [`${IN}/delivery`, 'There are no subscriptions', 'New subscription'],
  [`${IN}/sign-ins`, NAME],
  [
    `${IN}/sign-ins/check?url=/common/oauth2/authorize?client_id=<img src=x onerror=alert(5)>`,
    'onerror=alert(5)',
  ],
  [`${IN}/history`, NAME],
  [`${IN}/history/compare?from=1`, NAME],
  [`${IN}/history/rollback?to=1`, NAME, 'Roll back'],
  [`${IN}/deleted`, NAME],
  [`${IN}/settings`, NAME, 'Delete tenant'],
])(
  '%s is sound in both schemes, with markup in every name',
  async (path, shows, dialog) => {
    await goTo(
      page,
      path.replace(/:(\w+)/g, (_match, name) => ids[name]!),
    );
    await page.getByRole('main').getByText(shows).filter({ visible: true }).first().waitFor();
    await expectSound();
    if (!dialog) return;
    await button(page, dialog).click();
    await page.getByRole('dialog').waitFor();
    await settled(page);
    expect(await accessibilityViolations(page, { within: '[role=dialog]' })).toEqual([]);
    expect(faults.splice(0)).toEqual([]);
  },
  120_000,
);

test('what the finder finds is sound', async () => {
  await goTo(page, `/tenants/${ids.tenant}/roles`);
  await page.getByRole('combobox', { name: 'Find' }).fill('<script>');
  for (const kind of ['Waiting for SYNC', 'User ·', 'Group', 'Tenant ·']) {
    await page.getByRole('option').filter({ hasText: kind }).first().waitFor();
  }
  await expectSound();
  await page.getByRole('combobox', { name: 'Find' }).clear();
});

test('a phone never has to scroll sideways, for the page or for a button', async () => {
  await page.setViewportSize({ width: 375, height: 700 });
  for (const path of ['/sync', `/tenants/${ids.tenant}/service-principals/${ids.principal}`]) {
    await goTo(page, path);
    await settled(page);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    const edges = await page
      .getByRole('main')
      .getByRole('button')
      .evaluateAll((buttons) => buttons.map((each) => each.getBoundingClientRect().right));
    expect(Math.max(...edges)).toBeLessThanOrEqual(375);
    expect(await accessibilityViolations(page)).toEqual([]);
  }
});

test('a parked tenant can be retried', async () => {
  await goTo(page, '/sync');
  // On a busy machine the answer can come before the worker has acted, and then says so.
  await eventually(async () => {
    const ordered = page.waitForResponse(`**/tenants/${ids.parked}/sync/retry`);
    await button(page, 'Retry').first().click();
    expect((await ordered).headers()['tenantry-sync']).toBe('applied');
  });
  await shown(page, 'it failed again');
});

test('a missing store shows above whichever page the operator has open', async () => {
  await goTo(page, `/tenants/${ids.tenant}/roles`);
  await deployment.loseStore('keyring');
  await shown(page, 'A store is missing or out of order');
  expect(await page.getByRole('main').innerText()).toContain('keyring.db is missing');
});
