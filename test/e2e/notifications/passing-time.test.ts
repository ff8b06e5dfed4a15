import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { ALLOW_LOOPBACK, inMinutes, WebhookReceiver } from '../../support/webhook-receiver.js';
import { caughtUp, endOf, feedsOf } from './scene.js';

const deployment = useDeployment(['--test-mode', ...ALLOW_LOOPBACK]);
const advance = (advance: string) => deployment.ops.post('/test/clock', { advance });
const later = async (minutes: number) =>
  inMinutes(minutes, Date.parse((await deployment.ops.get('/delivery')).now));

async function scene(minutes: number, more: (receiver: WebhookReceiver) => object = () => ({})) {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const graph = new Api(tenant.graph.base, {
    ...deployment.ops.headers,
    'tenantry-tenant': tenant.id,
  });
  const properties = { expirationDateTime: await later(minutes), ...more(receiver) };
  const { id } = await graph.post('/subscriptions', receiver.subscription('users', properties));
  const change = async () => (await graph.post('/users', tenant.newUser())).id;
  return { tenant, receiver, graph, id, change };
}

test('each expiration brings one reminder, and a subscription that is not renewed ends', async () => {
  const { tenant, receiver, graph, id, change } = await scene(300, (receiver) => ({
    lifecycleNotificationUrl: receiver.url('/life'),
  }));
  const reminders = () => receiver.accepted.filter(({ url }) => url === '/life');
  await receiver.hears(`updated ${await change()}`);
  await advance('200m');
  await receiver.hears(`updated ${await change()}`);
  expect(reminders()).toEqual([]);
  await advance('50m');
  await receiver.hears('reauthorizationRequired');
  await graph.post(`/subscriptions/${id}/reauthorize`);
  await caughtUp(tenant);

  const renewal = await graph.patch(`/subscriptions/${id}`, {
    expirationDateTime: await later(300),
  });
  await receiver.hears(`updated ${await change()}`);
  expect(reminders()).toHaveLength(1);
  await advance('270m');
  await eventually(() => expect(reminders()).toHaveLength(2));
  expect(reminders()[1]!.notification).toEqual({
    subscriptionId: id,
    subscriptionExpirationDateTime: renewal.expirationDateTime,
    clientState: null,
    tenantId: tenant.id,
    lifecycleEvent: 'reauthorizationRequired',
  });

  await caughtUp(tenant);
  await advance('31m');
  expect(await endOf(tenant, id)).toEqual({ reason: 'expired', undelivered: 0 });
  const tooLate = { expirationDateTime: await later(60) };
  expect((await graph.send('PATCH', `/subscriptions/${id}`, tooLate)).status).toBe(404);
});

test('a long outage ends in quarantine, and an expiry counts what was never sent', async () => {
  const { tenant, receiver, id, change } = await scene(7_200);
  receiver.refuse = (response) => response.writeHead(404).end();
  await change();
  await eventually(async () => {
    await advance('1m');
    expect(await feedsOf(tenant)).toMatchObject([{ state: 'quarantine', pending: 1 }]);
  });
  await advance('5d');
  expect(await endOf(tenant, id)).toEqual({ reason: 'expired', undelivered: 1 });
});

test('an expiry while no delivery runs counts the events that nobody looked at', async () => {
  await deployment.stop();
  await deployment.start({ roles: ['directory', 'sync', 'sts', 'login'] });
  const { tenant, id, change } = await scene(60);
  await change();
  await advance('2h');
  // The subscription's own creation is the first of the two.
  expect(await endOf(tenant, id)).toEqual({ reason: 'expired', undelivered: 0, unreadEvents: 2 });
}, 120_000);
