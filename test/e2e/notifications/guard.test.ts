import type { ServerResponse } from 'node:http';
import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import type { TestTenant } from '../../support/tenant.js';
import { ALLOW_LOOPBACK, inMinutes, WebhookReceiver } from '../../support/webhook-receiver.js';
import { Shell } from '../cli/shell.js';
import { feedsOf } from './scene.js';

const deployment = useDeployment(ALLOW_LOOPBACK);
const TEXT = { 'content-type': 'text/plain' };

async function refusalOf({ graph }: TestTenant, body: object) {
  const answer = await graph.send('POST', '/subscriptions', body);
  expect(answer.status).toBe(400);
  return answer.body.error.message;
}

test.each<[string, (response: ServerResponse, token: string) => unknown]>([
  ['and answered 202', (to, token) => to.writeHead(202, TEXT).end(token)],
  ['text/plain', (to, token) => to.writeHead(200, { 'content-type': 'text/html' }).end(token)],
  ['the decoded', (to, token) => to.writeHead(200, TEXT).end(encodeURIComponent(token))],
  ['and nothing else', (to) => to.writeHead(200, TEXT).end('private words')],
  ['the request failed', (to) => to.destroy()],
])('a wrong handshake of either URL is refused with "%s"', async (words, shakeHands) => {
  const tenant = await deployment.createTenant();
  const [good, bad] = [await WebhookReceiver.start(), await WebhookReceiver.start()];
  bad.shakeHands = shakeHands;
  for (const property of ['notificationUrl', 'lifecycleNotificationUrl']) {
    const message = await refusalOf(tenant, good.subscription('users', { [property]: bad.url() }));
    expect(message).toMatch(new RegExp(`for the ${property}\\..*${words}`));
    expect(message).not.toContain('private');
  }
  expect(await feedsOf(tenant)).toEqual([]);
});

test('a request that is wrong in itself calls nobody', async () => {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  for (const [wrong, words] of [
    [{ expirationDateTime: inMinutes(42_000) }, '41760 minutes'],
    [{ clientState: 'x'.repeat(129) }, 'clientState'],
    [{ changeType: 'live' }, 'Only servicePrincipals'],
    [{ includeResourceData: true }, 'includeResourceData'],
  ] as const) {
    expect(await refusalOf(tenant, receiver.subscription('users', wrong))).toContain(words);
  }
  expect(receiver.connections).toBe(0);
});

test('no redirect is followed, in a handshake or a notification', async () => {
  const tenant = await deployment.createTenant();
  const [allowed, target] = [await WebhookReceiver.start(), await WebhookReceiver.start()];
  await tenant.graph.post('/subscriptions', allowed.subscription('users'));
  allowed.refuse = allowed.shakeHands = (to) => to.writeHead(307, { location: target.url() }).end();
  expect(await refusalOf(tenant, allowed.subscription('groups'))).toContain('no redirect');
  await tenant.createUser();
  await eventually(async () => expect((await feedsOf(tenant))[0].lastError).toContain('redirect'));
  expect(target.connections).toBe(0);
});

test('without --allow-outbound, loopback is never contacted, even by an older subscription', async () => {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const { id } = await tenant.graph.post('/subscriptions', receiver.subscription('users'));
  await deployment.stop();
  await deployment.start({ flags: [] });
  receiver.connections = 0;
  for (const origin of [
    'http://127.0.0.1',
    'https://127.0.0.1',
    'http://localhost',
    'https://localhost',
  ]) {
    const notificationUrl = `${origin}:${receiver.port}/other`;
    const wanted = receiver.subscription('users', { notificationUrl });
    expect(await refusalOf(tenant, wanted), origin).toContain('--allow-outbound');
    const moved = await tenant.graph.send('PATCH', `/subscriptions/${id}`, { notificationUrl });
    expect(moved.status).toBe(400);
  }
  const user = await tenant.createUser();
  await eventually(async () =>
    expect(await feedsOf(tenant)).toMatchObject([
      { state: 'quarantine', pending: 1, lastError: expect.stringContaining('--allow-outbound') },
    ]),
  );
  expect(receiver.connections).toBe(0);

  await deployment.stop();
  await deployment.start({ flags: ALLOW_LOOPBACK });
  await tenant.ops.post(`/delivery/${id}/resume`, {});
  await receiver.hears(`updated ${user.id}`);
}, 120_000);

test('a loss of what delivery remembered is told to the receiver, and shows in the status', async () => {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const lifecycleNotificationUrl = receiver.url('/life');
  await tenant.graph.post(
    '/subscriptions',
    receiver.subscription('users', { lifecycleNotificationUrl }),
  );
  await tenant.graph.post('/subscriptions', receiver.subscription('groups'));
  expect(await feedsOf(tenant)).toMatchObject([{ missedAt: null }, { missedAt: null }]);
  await deployment.stop();
  await deployment.loseStore('projections');
  await deployment.start();
  expect((await receiver.hears('missed')).url).toBe('/life');
  await receiver.hears(`updated ${(await tenant.createUser()).id}`);
  const missed = { state: 'current', missedAt: expect.any(String) };
  await eventually(async () => expect(await feedsOf(tenant)).toMatchObject([missed, missed]));
  expect(await Shell.in(tenant).text('delivery status')).toContain('may have been missed');
}, 120_000);
