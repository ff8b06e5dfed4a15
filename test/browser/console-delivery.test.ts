import { expect, onTestFinished, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { createJob } from '../support/provisioning-job.js';
import { ScimTarget } from '../support/scim-target.js';
import { ALLOW_LOOPBACK, WebhookReceiver } from '../support/webhook-receiver.js';
import { accessibilityViolations } from './accessibility.js';
import {
  act,
  button,
  open,
  section,
  settled,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';

const deployment = useDeployment(ALLOW_LOOPBACK);
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };

test(
  'a subscription is created, fails, is resumed, waits for a worker, and is deleted',
  PATIENT,
  async () => {
    const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
    const path = `/tenants/${tenant.id}/delivery`;
    const page = await signInAsOperator(await chromium.newPage(), deployment, path);
    const row = section(page, 'Subscriptions').getByRole('row').last();
    const expectSound = async () => {
      await settled(page);
      expect(await accessibilityViolations(page)).toEqual([]);
    };

    await button(page, 'New subscription').click();
    await submit(page, {
      'Notification URL': `http://127.0.0.1:${receiver.port}/hook`,
      'Object id': tenant.id,
    });
    await shown(page, 'does not exist');
    await page.getByLabel('Object id').fill('');
    await button(page, 'Create').dblclick();
    await shown(page, 'Signing secret');
    await page.getByRole('dialog').getByRole('button', { name: 'Done' }).click();
    await row.getByText('Up to date').waitFor();
    expect(receiver.handshakes).toHaveLength(1);

    receiver.refuse = (response) => response.writeHead(503, { 'retry-after': '3000' }).end();
    const user = await tenant.createUser();
    await row.getByText('The notification URL answered 503.').waitFor();
    expect(await row.innerText()).toMatch(/Retrying\s+1\s+for \d.*next try in \d+ min/s);
    await expectSound();

    await deployment.stop();
    await deployment.start({ roles: ['directory', 'sync', 'sts', 'login'] });
    await open(page, deployment, path);
    await shown(page, 'Nothing is being delivered');
    await row.getByText('Waiting').waitFor();
    await expectSound();
    expect(await page.getByText('Nothing is being delivered').count()).toBe(1);
    receiver.refuse = undefined;
    await button(page, 'Resume').click();
    await shown(page, 'It waits until a process runs the delivery role.');

    await deployment.stop();
    await deployment.start();
    await receiver.hears(`updated ${user.id}`);
    await open(page, deployment, path);
    await row.getByText('Up to date').waitFor();
    await button(page, 'Renew').click();
    await shown(page, 'The subscription is renewed');
    await act(page, 'Delete');
    await shown(page, 'There are no subscriptions.');
  },
);

test("a job's attempts appear as text, and its removals are approved", PATIENT, async () => {
  const [tenant, target] = [await deployment.createTenant(), await ScimTarget.start()];
  onTestFinished(() => target.close());
  const job = await createJob(tenant, target.secrets(), { removalLimit: 0 });
  const path = `/tenants/${tenant.id}/delivery`;
  const page = await signInAsOperator(await chromium.newPage(), deployment, path);
  const row = section(page, 'Provisioning jobs').getByRole('row', { name: 'Timesheets' });
  await row.getByText('Paused').waitFor();
  await shown(page, 'Nothing has been tried');

  const displayName = '<img src=x onerror=alert(1)>';
  const unassign = await job.assign(await tenant.createGroup({ displayName }));
  await job.api.post('/start');
  const attempt = section(page, 'Recent attempts').getByRole('row', { name: displayName });
  await attempt.first().getByText('Succeeded').waitFor();
  await row.getByText('Up to date').waitFor();
  await settled(page);
  expect(await accessibilityViolations(page)).toEqual([]);

  await unassign();
  await row.getByText('Needs approval').waitFor();
  expect(target.groups.size).toBe(1);
  await act(page, 'Approve');
  await row.getByText('Up to date').waitFor();
  expect(target.groups.size).toBe(0);
});
