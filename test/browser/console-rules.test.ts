import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { accessibilityViolations } from './accessibility.js';
import {
  act,
  atRest,
  button,
  heading,
  section,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();

test('a rule is previewed, saved, paused and removed', { timeout: 180_000 }, async () => {
  const tenant = await deployment.createTenant();
  await tenant.createUser({ displayName: 'Ada <b>Example</b>', department: 'Sales' });
  await tenant.createUser({ displayName: 'Ben Example', department: 'Legal' });
  const page = await chromium.newPage();
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/groups`);

  await button(page, 'New group').click();
  await page.getByLabel('Membership rule').fill('user.department -eq Sales');
  await shown(page, 'The rule is not valid at character 21');
  await page.getByLabel('Membership rule').fill('user.department -eq "Sales"');
  await shown(page, '1 user meets this rule.');
  await shown(page, 'Ada <b>Example</b>');
  expect(await accessibilityViolations(page, { within: '[role=dialog]' })).toEqual([]);
  await submit(page, { Name: 'Sellers' });
  await heading(page, 'Sellers');
  await shown(page, 'applied to every user');
  await section(page, 'Members').getByText('Ada <b>Example</b>').waitFor();
  expect(await button(page, 'Add member').count()).toBe(0);

  await act(page, 'Edit rule', { 'Membership rule': 'user.department -eq "Legal"' });
  await section(page, 'Members').getByText('Ben Example').waitFor();
  await button(page, 'Pause').dblclick({ delay: 100 });
  await shown(page, 'The rule is paused, so');
  await atRest(page);
  expect(await accessibilityViolations(page)).toEqual([]);
  await act(page, 'Remove rule');
  await button(page, 'Add member').waitFor();
});
