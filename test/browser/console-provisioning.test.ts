import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { ALLOWED, createScene } from '../e2e/provisioning/scene.js';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { scimApi } from '../support/scim.js';
import { accessibilityViolations } from './accessibility.js';
import { act, atRest, button, goTo, heading, link, section } from './console-scene.js';
import { shown, signInAsOperator, submit, watch } from './console-scene.js';

const deployment = useDeployment(ALLOWED);
const chromium = useChromium();
const PATIENT = { timeout: 240_000 };
const PHONE = { viewport: { width: 375, height: 700 } };
const MARKUP = '<img src=x onerror=alert(1)>';

async function expectSound(page: Page, within?: string) {
  await atRest(page);
  expect(await accessibilityViolations(page, { within })).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBe(0);
}

const DIALOG = '[role=dialog]';
const press = (within: ReturnType<Page['locator']>, name: string) =>
  within.getByRole('button', { name, exact: true }).click();

test('a job is set up, mapped, tried on one user, started and repaired', PATIENT, async () => {
  const { tenant, target, job, graph, user, upn } = await createScene(deployment);
  await graph.delete(job.path);
  await graph.put(job.secretsPath, { value: [{ key: 'BaseAddress', value: '' }] });
  const ada = await user('ada', { displayName: `Ada ${MARKUP}`, jobTitle: 'Clerk' });
  await job.assign(ada);
  const page = await chromium.newPage();
  const faults = await watch(page, deployment.urls.directory);
  const path = `/tenants/${tenant.id}/service-principals/${job.principal.id}`;
  await signInAsOperator(page, deployment, path);
  await button(page, 'Set up provisioning').click();
  await submit(page, { 'SCIM address': 'wiki', Token: 'wrong' });
  await shown(page, 'SCIM address is not valid');
  await expectSound(page, DIALOG);
  await page.getByLabel('SCIM address').fill(target.url);
  await button(page, 'Save').dblclick();
  await button(page, 'Test connection').click();
  await shown(page, /Test connection: .*401/);
  await act(page, 'Edit settings', { Token: target.token });
  await button(page, 'Test connection').click();
  await shown(page, 'The connection works.');
  await expectSound(page);

  await link(page, 'Preview, mappings and recent attempts').click();
  await heading(page, 'Provisioning');
  await press(page.getByRole('row').filter({ hasText: '[jobTitle]' }), 'Edit');
  await submit(page, { Source: 'Shout([jobTitle])' });
  await shown(page, 'calls Shout');
  await expectSound(page, DIALOG);
  await submit(page, { Source: 'ToUpper([jobTitle])' });
  await shown(page, 'The mappings are saved.');
  await button(page, 'Preview').click();
  await shown(page, 'To create: 1.');
  expect(target.writes).toEqual([]);

  await button(page, 'Provision on demand').click();
  await page.getByLabel('User or group', { exact: true }).fill('Ada');
  await page.getByRole('radio').check();
  await button(page, 'Provision').click();
  await shown(page, 'The application has taken the change');
  expect(await page.getByRole('list', { name: 'Steps' }).innerText()).toMatch(/Match.*Export/s);
  expect(target.user(upn('ada')).title).toBe('CLERK');
  await expectSound(page, DIALOG);
  await button(page, 'Done').click();

  await act(page, 'Start');
  await shown(page, 'Up to date');
  target.user(upn('ada')).title = MARKUP;
  target.add('users', { userName: 'local-admin', active: true });
  await button(page, 'Reconcile').click();
  await shown(page, 'To update: 1. Only at the application: 1.');
  await expectSound(page);
  await button(page, 'Repair').click();
  await eventually(async () => expect(target.user(upn('ada')).title).toBe('CLERK'));

  await act(page, 'Pause');
  await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
  await goTo(page, `/tenants/${tenant.id}/users/${ada.id}`);
  await shown(page, 'the job is not running');
  const accounts = section(page, 'Accounts at applications');
  expect(await accounts.innerText()).toMatch(/Timesheets\s+Active/);
  await expectSound(page);
  await page.goBack();
  await act(page, 'Resume');
  await page.goForward();
  await accounts.getByText('Disabled').waitFor();
  await page.goBack();
  await act(page, 'Delete job');
  await shown(page, 'No accounts are provisioned');
  expect(faults).toEqual([]);
});

test('on a phone, a failure is shown, and mass removals are approved', PATIENT, async () => {
  const scene = await createScene(deployment, { removalLimit: 1 });
  const { tenant, target, job } = scene;
  const group = await scene.group('Staff', await scene.user('ada'), await scene.user('bo'));
  const unassign = await job.assign(group);
  target.fault = () => ({ status: 401 });
  await job.api.post('/start');
  const page = await chromium.newPage(PHONE);
  const path = `/tenants/${tenant.id}/service-principals/${job.principal.id}/provisioning`;
  await signInAsOperator(page, deployment, path);
  await shown(page, 'In quarantine');
  target.fault = () => undefined;
  await button(page, 'Try now').click();
  await shown(page, 'Up to date');

  await unassign();
  await shown(page, 'The job has stopped before many removals');
  await button(page, 'Preview').click();
  await shown(page, 'To delete: 1. To disable: 2.');
  await expectSound(page);
  expect(target.user(scene.upn('ada')).active).toBe(true);
  await act(page, 'Approve removals');
  expect(await scene.active()).toEqual([]);
  await shown(page, 'This may be out of date');
  await section(page, 'Recent attempts').getByText('Delete', { exact: true }).first().waitFor();
  await button(page, 'Preview').click();
  await shown(page, 'There is nothing to change.');
});

test('a SCIM token is shown once, and revoked', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const page = await chromium.newPage(PHONE);
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/settings`);
  await button(page, 'New SCIM token').click();
  await submit(page, { Name: MARKUP });
  await shown(page, 'The token is created');
  const [url = '', token = ''] = await page.locator(`${DIALOG} .literal`).allInnerTexts();
  const status = async () => (await scimApi({ url, token }).send('GET', '/Users')).status;
  expect(await status()).toBe(200);
  await expectSound(page, DIALOG);
  await button(page, 'Done').click();
  await section(page, 'SCIM tokens').getByText(MARKUP).waitFor();
  await expectSound(page);
  await act(page, 'Revoke');
  expect(await status()).toBe(401);
});
