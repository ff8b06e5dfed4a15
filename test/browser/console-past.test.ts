import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { accessibilityViolations } from './accessibility.js';
import {
  act,
  button,
  goTo,
  heading,
  link,
  section,
  settled,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const LONG = { timeout: 240_000 };

test('an object is seen as it was, compared, rolled back and rolled forward', LONG, async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const ada = await tenant.createUser({ jobTitle: 'Clerk' });
  const sales = await tenant.createGroup({ displayName: '<b>Sales</b>' });
  await tenant.addMember(`/groups/${sales.id}`, ada.id);
  await graph.patch(`/users/${ada.id}`, { jobTitle: 'Chief' });
  await graph.delete(`/groups/${sales.id}/members/${ada.id}/$ref`);
  await graph.post(`/users/${ada.id}/revokeSignInSessions`);
  const members = () => graph.list(`/groups/${sales.id}/members`);
  const page = await chromium.newPage();
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/history`);
  const inRow = (text: string, name: string) =>
    page.getByRole('row').filter({ hasText: text }).getByRole('link', { name, exact: true });

  await inRow('Member removed', 'As it was').click();
  await heading(page, '<b>Sales</b>, as it was');
  await section(page, 'Members').getByText(ada.userPrincipalName).waitFor();
  await settled(page);
  expect(await accessibilityViolations(page)).toEqual([]);
  await page.getByLabel('Moment').fill('1');
  await button(page, 'Show').click();
  await shown(page, 'It did not exist then');
  await page.getByLabel('Moment').fill('2026-03-01');
  await button(page, 'Show').click();
  await shown(page, "'2026-03-01' is ambiguous");

  await goTo(page, `/tenants/${tenant.id}/history`);
  await inRow('User updated', 'Compare').click();
  await shown(page, 'from "Clerk" to "Chief"');
  await shown(page, '3 differences');
  await link(page, '<b>Sales</b>').click();
  await shown(page, 'Only the changes to <b>Sales</b>.');
  await shown(page, '1 difference between');
  await page.goBack();
  await shown(page, '3 differences');
  await link(page, 'Plan a rollback').click();
  await shown(page, 'It takes 2 changes');
  await section(page, 'Skipped').getByText('stay revoked').waitFor();

  // A plan that has gone out of date is refused, and the new one is shown.
  await graph.patch(`/users/${ada.id}`, { city: 'Oslo' });
  await button(page, 'Roll back').click();
  await submit(page);
  await shown(page, 'nothing was rolled back');
  await button(page, 'Cancel').click();
  await shown(page, 'It takes 3 changes');
  expect(await members()).toEqual([]);

  await button(page, 'Roll back').click();
  await page.getByRole('dialog').locator('[type=submit]').dblclick({ delay: 50 });
  await shown(page, 'The rollback has stored 3 changes.');
  await shown(page, 'There is nothing to roll back');
  expect(await members()).toMatchObject([{ id: ada.id, jobTitle: 'Clerk' }]);
  await link(page, 'Plan to take it back').click();
  await shown(page, 'It takes 3 changes');
  expect(await page.getByText('The rollback has stored').count()).toBe(0);
  await act(page, 'Roll back');
  expect(await members()).toEqual([]);
});

test('the operator downloads a backup, and restores it, also after a deletion', LONG, async () => {
  const tenant = await deployment.createTenant();
  const page = await chromium.newPage();
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/settings`);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download backup').click(),
  ]);
  const file = await download.path();
  const lost = await tenant.createUser();

  await button(page, 'Restore backup').click();
  const wrong = { name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from('id,name\n') };
  await page.getByLabel('Backup file').setInputFiles(wrong);
  await page.getByRole('dialog').getByRole('alert').waitFor();
  await page.getByLabel('Backup file').setInputFiles(file);
  await shown(page, 'will be lost, with its history');
  expect(await accessibilityViolations(page, { within: '[role=dialog]' })).toEqual([]);
  await submit(page, { [`Type ${tenant.domain} to confirm`]: tenant.domain });
  await shown(page, 'The tenant is restored');
  expect((await tenant.graph.send('GET', `/users/${lost.id}`)).status).toBe(404);

  await goTo(page, '/tenants');
  await tenant.ops.delete('');
  await button(page, 'Restore a deleted tenant').click();
  await page.getByLabel('Backup file').setInputFiles(file);
  await submit(page, { 'Its domain or id': tenant.domain });
  await page.waitForURL(`**/tenants/${tenant.id}`);
  expect((await tenant.ops.get('')).domain).toBe(tenant.domain);
});
