import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import { unique, type TestTenant } from '../support/tenant.js';
import { signInUrl } from '../support/user-agent.js';
import {
  act,
  button,
  goTo,
  heading,
  holdAnswers,
  link,
  section,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';

const deployment = useDeployment();
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };
const replyUrls = ['https://app.test/reply'];

const verdict = (page: Page, words: string | RegExp) =>
  section(page, 'Can it sign in?').getByText(words).first().waitFor();

async function figure(page: Page, name: string) {
  const text = await page.getByRole('group', { name, exact: true }).locator('.figure').innerText();
  const [, minutes = '0', rest] = /^(?:(\d+) min )?(\d+)/.exec(text)!;
  return Number(minutes) * 60 + Number(rest);
}

test("from a pasted sign-in URL to why it can't sign in, and on to live", PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const page = await chromium.newPage();
  // The countdown must not go by this.
  await page.clock.setSystemTime(Date.now() + 5 * 3_600_000);
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}`);
  await act(page, 'Set delay', { Delay: '1h' });
  const { appId } = await tenant.graph.post('/servicePrincipals', {
    displayName: 'Crew Roster',
    replyUrls,
  });

  await link(page, 'Tenants').click();
  await heading(page, 'Tenants');
  await page.keyboard.press('/');
  await page.keyboard.insertText(signInUrl(deployment, { wtrealm: `spn:${appId}@${tenant.id}` }));
  await page.locator('[data-combobox-selected]').getByText('Check this realm').first().waitFor();
  await page.keyboard.press('Enter');
  await verdict(page, /cannot sign in yet: waiting for SYNC, live in 5\d min/);
  const steps = () => section(page, 'Timeline').getByRole('listitem').allInnerTexts();
  const timed = (name: string) => expect.stringMatching(new RegExp(`^${name}\\s+\\d\\d:\\d\\d`));
  await eventually(async () =>
    expect(await steps()).toEqual([
      timed('Stored'),
      // It has no time if a sweep found the event before the channel brought it.
      expect.stringMatching(/^Published\s+(\d|Done)/),
      ...['Received', 'Due'].map(timed),
      expect.stringContaining('Not yet'),
    ]),
  );

  await page.getByRole('link', { name: /^Sync/ }).click();
  await section(page, 'Waiting')
    .getByText(/in 5\d min/)
    .waitFor();
  expect([await figure(page, 'On schedule'), await figure(page, 'Overdue')]).toEqual([1, 0]);
  await button(page, 'Pause').click();
  await section(page, 'Waiting').getByText('Held by a pause').first().waitFor();
  await link(page, 'Crew Roster').click();
  await verdict(page, 'cannot sign in yet: SYNC is paused');
  await button(page, 'Resume').click();
  await button(page, 'Flush').click();
  await verdict(page, 'It is ready for sign-in');
  await eventually(async () => expect((await steps())[4]).toEqual(timed('Live')));

  await link(page, 'Tenant sync').click();
  await act(page, 'Rebuild');
  await button(page, 'Verify').click();
  await page
    .getByRole('dialog')
    .getByText('Everything agrees with a fresh replay')
    .first()
    .waitFor();
});

test('an operator rolls the signing key over', PATIENT, async () => {
  const page = await signInAsOperator(await chromium.newPage(), deployment, '/keys');
  const [old] = await deployment.ops.list('/keys');
  await section(page, 'STS keys').getByRole('button', { name: 'Stage a new key' }).click();
  await act(page, 'Promote');
  await page.getByText('Previous').first().waitFor();
  await act(page, 'Retire');
  const keys = await deployment.ops.list('/keys');
  expect(keys.map(({ kid, state }) => [kid === old.kid, state])).toEqual([[false, 'active']]);
});

/** The tenant must be paused, and a key must be staged. */
async function expectNothingCalledLive(page: Page, tenant: TestTenant) {
  await goTo(page, `/tenants/${tenant.id}`);
  await button(page, 'Resume').first().click();
  await shown(page, 'The pause is lifted, but no SYNC worker has acted on it yet');

  await link(page, 'Signing keys').click();
  await section(page, 'STS keys').getByRole('button', { name: 'Retire' }).click();
  await submit(page);
  await shown(page, 'The retirement is stored, but it is not live yet');

  await link(page, 'Tenants').click();
  await button(page, 'New tenant').click();
  await submit(page, { Name: 'Example Airways', Domain: `${unique('late')}.test` });
  await page.getByRole('dialog').getByText('It is not live yet').waitFor();
  await button(page, 'Done').click();
  await heading(page, 'Tenant sync');

  await goTo(page, `/tenants/${tenant.id}/settings`);
  await act(page, 'Rename', { Name: 'Renamed' });
  await shown(page, 'The change is stored, but it is not live yet');
  await act(page, 'Delete tenant', { [`Type ${tenant.domain} to confirm`]: tenant.domain });
  await shown(page, "The tenant's users can still sign in");
  await shown(page, /SYNC has not applied \d+ changes in time/);
  expect(await page.getByText(/The (key is retired|tenant is (renamed|deleted))/).count()).toBe(0);
}

async function expectFederatedCredentialsToWait(page: Page, tenant: TestTenant) {
  const { id } = await tenant.graph.post('/applications', { displayName: 'Deployer' });
  const held = () => tenant.graph.list(`/applications/${id}/federatedIdentityCredentials`);
  const fields = { Name: 'deploy', Issuer: 'https://ci.example', Subject: 'main' };
  await goTo(page, `/tenants/${tenant.id}/applications/${id}`);
  await button(page, 'Add federated credential').click();
  await page.getByRole('dialog').getByLabel('Subject').fill('abandoned');
  await page.goBack();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await page.goForward();
  expect(await held()).toEqual([]);

  await act(page, 'Add federated credential', fields);
  await shown(page, 'The change is stored, but it is not live yet');
  await section(page, 'Federated credentials').getByRole('button', { name: 'Remove' }).click();
  await submit(page);
  await shown(page, 'It has no federated credentials.');
  expect(await page.getByText(/federated credential is (added|removed)/).count()).toBe(0);
}

/** The directory obeys a simulation by itself. Back, in the middle of saving, must not hide it. */
async function expectSimulationNotToWait(page: Page, tenant: TestTenant) {
  await goTo(page, `/tenants/${tenant.id}/settings`);
  const saving = await holdAnswers(page, 'PATCH', `**/ops/v1/tenants/${tenant.id}`);
  await button(page, 'Simulate').click();
  await page.getByLabel('Throttled calls').fill('100');
  await button(page, 'Save').click();
  await saving.sent;
  await page.goBack();
  await heading(page, 'Deployer');
  saving.release();
  await shown(page, 'The simulation is saved.');
  await page.unrouteAll({ behavior: 'wait' });
  expect((await tenant.graph.send('GET', '/users')).status).toBe(429);
  await link(page, 'See the simulation').click();
  await button(page, 'Stop simulating').click();
  await shown(page, 'Nothing is simulated');
  expect((await tenant.graph.send('GET', '/users')).status).toBe(200);
}

test(
  'with every worker killed, lag grows and nothing is called live until one is back',
  { timeout: 300_000 },
  async () => {
    const tenant = await deployment.createTenant({ displayName: 'Stranded Co' });
    const paused = await deployment.createTenant();
    await paused.ops.post('/sync/pause');
    await deployment.ops.post('/keys/stage');
    const page = await signInAsOperator(await chromium.newPage(), deployment, '/sync');
    await section(page, 'Lag').locator('.recharts-area-curve').waitFor({ state: 'attached' });
    // The count of events stands in for the list only while the list is empty.
    await section(page, 'Waiting').getByText('Nothing is waiting').waitFor();
    await deployment.stop('SIGKILL');
    await page.getByRole('alert').getByText('The server did not answer').first().waitFor();
    await deployment.start({ roles: ['directory', 'sts', 'login'] });

    const objects = await holdAnswers(page, 'GET', '**/tenantry/sync');
    const { id } = await tenant.graph.post('/servicePrincipals', {
      displayName: 'Crew Roster',
      replyUrls,
    });
    await section(page, 'Waiting')
      .getByText(/SYNC has \d+ events? still to apply/)
      .waitFor();
    objects.release();
    await page.unrouteAll({ behavior: 'wait' });
    await page
      .getByText(/SYNC is behind: \d+ events? overdue/)
      .first()
      .waitFor();
    await section(page, 'Tenants that are behind')
      .getByRole('row', { name: /Stranded Co.*Lagging/ })
      .waitFor();
    const [oldest, overdue] = [await figure(page, 'Oldest pending'), await figure(page, 'Overdue')];
    await tenant.graph.post('/users', tenant.newUser());
    await eventually(async () => {
      expect(await figure(page, 'Oldest pending')).toBeGreaterThan(oldest);
      expect(await figure(page, 'Overdue')).toBeGreaterThan(overdue);
    });
    const line = await section(page, 'Lag').locator('.recharts-area-curve').getAttribute('d');
    const heights = [...line!.matchAll(/,([\d.]+)/g)].map(([, y]) => -Number(y));
    expect(heights.at(-1)).toBeGreaterThan(heights[0]!);
    await link(page, 'Crew Roster').click();
    await verdict(page, 'cannot sign in yet: SYNC is behind');

    await expectFederatedCredentialsToWait(page, tenant);
    await expectSimulationNotToWait(page, tenant);
    await expectNothingCalledLive(page, paused);

    await goTo(page, `/tenants/${tenant.id}/service-principals/${id}`);
    await deployment.stop();
    await deployment.start();
    await verdict(page, 'It is ready for sign-in');
  },
);
