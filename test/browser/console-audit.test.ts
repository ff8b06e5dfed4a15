import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { unique } from '../support/tenant.js';
import { accessibilityViolations } from './accessibility.js';
import {
  act,
  button,
  goTo,
  open,
  settled,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };

function expectActivities(page: Page, names: string[]) {
  return expect.poll(() => page.locator('summary').allInnerTexts(), PATIENT).toEqual(names);
}

test('the audit log is filtered, shows old and new values, and follows Back', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser({ jobTitle: 'Clerk' });
  await tenant.graph.patch(`/users/${user.id}`, { jobTitle: 'Chief clerk' });
  await tenant.graph.send('PATCH', `/users/${user.id}`, { accountEnabled: 'perhaps' });
  const page = await chromium.newPage({ timezoneId: 'Asia/Tokyo' });
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/audit`);

  await page.getByLabel('Target', { exact: true }).fill(user.userPrincipalName);
  await page.getByLabel('Result').selectOption('Done');
  await button(page, 'Filter').dblclick();
  await expectActivities(page, ['Update user', 'Add user']);
  await page.getByText('Update user').click();
  await shown(page, 'Clerk → Chief clerk');
  await settled(page);
  expect(await accessibilityViolations(page)).toEqual([]);

  await page.getByLabel('Until').fill('2020-01-01T09:00');
  await button(page, 'Filter').click();
  await shown(page, 'No entry matches.');
  expect(new URL(page.url()).searchParams.get('until')).toBe('2020-01-01T00:00:59.999Z');
  expect(await page.getByLabel('Until').inputValue()).toBe('2020-01-01T09:00');
  await page.goBack();
  await expectActivities(page, ['Update user', 'Add user']);

  await page.getByLabel('Result').selectOption('Refused');
  await button(page, 'Filter').click();
  await shown(page, 'Request_BadRequest');
  await page.setViewportSize({ width: 375, height: 700 });
  await settled(page);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
});

test('History names a token, whose session ends when it is revoked', PATIENT, async () => {
  const [tenant, name] = [await deployment.createTenant(), unique('shift-')];
  const owner = await signInAsOperator(await chromium.newPage(), deployment, '/operator-tokens');
  await button(owner, 'New token').click();
  await submit(owner, { Name: name });
  const token = await owner.getByText(/^tnop_/).innerText();
  await button(owner, 'Done').click();

  const holder = await chromium.newPage();
  await open(holder, deployment, `/tenants/${tenant.id}/groups`);
  await holder.getByLabel('Operator token').fill(token);
  await button(holder, 'Sign in').click();
  await act(holder, 'New group', { Name: 'Clerks' });
  await goTo(holder, `/tenants/${tenant.id}/history`);
  await holder.getByRole('row', { name: new RegExp(`Clerks.*Operator ${name}`) }).waitFor();
  await goTo(holder, '/operator-tokens');
  await holder.getByRole('row', { name }).waitFor();
  expect(await button(holder, 'New token').count()).toBe(0);

  await owner.getByRole('row', { name }).getByRole('button', { name: 'Revoke' }).click();
  await submit(owner);
  await shown(owner, 'The token is revoked.');
  await holder.reload();
  await button(holder, 'Sign in').waitFor();
});
