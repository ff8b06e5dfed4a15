import { readFileSync } from 'node:fs';
import { Client } from '@microsoft/microsoft-graph-client';
import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { ALLOW_LOOPBACK, inMinutes, WebhookReceiver } from '../../support/webhook-receiver.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { caughtUp, feedsOf } from './scene.js';

const deployment = useDeployment(ALLOW_LOOPBACK);
const scene = () => Promise.all([deployment.createTenant(), WebhookReceiver.start()]);

test("Microsoft's client subscribes, is told of a user's life, renews and unsubscribes", async () => {
  const [tenant, receiver] = await scene();
  const reader = await tenant.createClient(['User.Read.All']);
  const subscriptions = (path = '') =>
    Client.initWithMiddleware({
      baseUrl: deployment.urls.directory,
      authProvider: { getAccessToken: () => Promise.resolve('unused') },
    })
      .api(`/subscriptions${path}`)
      // The client sends its provider's token only over https.
      .headers(reader.graph.headers);
  const wanted = receiver.subscription('/users', {
    changeType: 'created,updated,deleted',
    notificationUrl: receiver.url('/hook?code=a%20b'),
    clientState: 'fictional-state',
  });
  const created = await subscriptions().post(wanted);
  const { id, expirationDateTime } = created;
  expect(created).toMatchObject({ applicationId: reader.clientId, creatorId: reader.id });
  expect(created).toMatchObject({ resource: '/users', clientState: 'fictional-state' });
  expect(receiver.handshakes).toEqual([
    expect.stringMatching(/^\/hook\?code=a%20b&validationToken=Validation%3A%20/),
  ]);

  await tenant.createGroup();
  const user = await tenant.createUser();
  const { url, notification } = await receiver.hears(`updated ${user.id}`);
  expect(url).toBe('/hook?code=a%20b');
  expect(notification).toEqual({
    subscriptionId: id,
    subscriptionExpirationDateTime: expirationDateTime,
    clientState: 'fictional-state',
    tenantId: tenant.id,
    changeType: 'updated',
    resource: `Users/${user.id}`,
    resourceData: {
      '@odata.type': '#Microsoft.Graph.User',
      '@odata.id': `Users/${user.id}`,
      id: user.id,
      organizationId: tenant.id,
    },
  });
  await caughtUp(tenant);
  await tenant.graph.delete(`/users/${user.id}`);
  await caughtUp(tenant);
  const renewed = await subscriptions(`/${id}`).patch({ expirationDateTime: inMinutes(41_000) });
  await subscriptions(`/${id}/reauthorize`).post(undefined);
  await tenant.graph.delete(`/directory/deletedItems/${user.id}`);
  expect((await receiver.hears(`deleted ${user.id}`)).notification).toMatchObject({
    subscriptionExpirationDateTime: renewed.expirationDateTime,
  });
  expect(receiver.told).toEqual(['updated', 'updated', 'deleted'].map((to) => `${to} ${user.id}`));

  expect((await subscriptions().get()).value).toMatchObject([
    { id, clientState: null, signingSecret: null },
  ]);
  const kept = (await deployment.storedBytes()) + deployment.logs;
  const secrets = [created.signingSecret, 'fictional-state', 'code=a'];
  expect(secrets.filter((secret) => kept.includes(secret))).toEqual([]);
  await subscriptions(`/${id}`).delete();
  expect(await feedsOf(tenant)).toEqual([]);
});

test("a group's members are told one by one, and nothing of other groups or tenants", async () => {
  const [tenant, receiver] = await scene();
  const [group, other, user] = [
    await tenant.createGroup(),
    await tenant.createGroup(),
    await tenant.createUser(),
  ];
  const wanted = receiver.subscription(`groups/${group.id}/members`);
  await tenant.graph.post('/subscriptions', wanted);
  const stranger = await deployment.createTenant();
  expect((await stranger.graph.send('POST', '/subscriptions', wanted)).status).toBe(404);
  await tenant.graph.patch(`/groups/${group.id}`, { description: 'Changed' });
  for (const { id } of [other, group]) await tenant.addMember(`/groups/${id}`, user.id);
  await caughtUp(tenant);
  await tenant.graph.delete(`/users/${user.id}`);
  await caughtUp(tenant);
  expect(receiver.accepted.map(({ notification }) => notification.resourceData)).toMatchObject([
    { id: group.id, 'members@delta': [{ id: user.id }] },
    { id: group.id, 'members@delta': [{ id: user.id, '@removed': 'deleted' }] },
  ]);
});

test('a principal is live only once SYNC has applied it and its application', async () => {
  const [tenant, receiver] = await scene();
  const wanted = receiver.subscription('servicePrincipals', { changeType: 'updated,live' });
  await tenant.graph.post('/subscriptions', wanted);
  await tenant.graph.post('/subscriptions', receiver.subscription('applications'));
  await tenant.setDelay('1h');
  const application = await tenant.graph.post('/applications', { displayName: 'Expenses' });
  const gone = await tenant.graph.post('/servicePrincipals', { displayName: 'Short-lived' });
  await tenant.graph.delete(`/servicePrincipals/${gone.id}`);
  await tenant.setDelay('0');
  const late = await tenant.graph.post('/servicePrincipals', { appId: application.appId });
  const prompt = await tenant.createPrincipal();
  await receiver.hears(`live ${prompt.id}`);
  await receiver.hears(`updated ${application.id}`);
  await caughtUp(tenant);
  const live = () => receiver.told.filter((words) => words.startsWith('live'));
  expect(new Set(live())).toEqual(new Set([`live ${prompt.id}`]));

  await tenant.ops.post('/sync/flush');
  await receiver.hears(`live ${late.id}`);
  expect((await tenant.graph.get(`/servicePrincipals/${late.id}/provisioning`)).state).toBe('live');
  expect(live()).not.toContain(`live ${gone.id}`);
});

test("the manual's snippet accepts a notification, and nothing altered or old", async () => {
  const [tenant, receiver] = await scene();
  const snippet = /```js\n([^]*?)```/.exec(readFileSync('docs/notifications.md', 'utf8'))![1]!;
  const { isFromTenantry } = await import(scratchFile('verify.mjs', snippet));
  const { signingSecret } = await tenant.graph.post(
    '/subscriptions',
    receiver.subscription('users', { clientState: 'ünïcode' }),
  );
  const { headers, text } = await receiver.hears(`updated ${(await tenant.createUser()).id}`);
  const header = headers['tenantry-signature'] as string;
  const body = Buffer.from(text);
  expect(isFromTenantry(signingSecret, header, body)).toBe(true);
  expect([
    isFromTenantry('another secret', header, body),
    isFromTenantry(signingSecret, header, Buffer.from(text.replace('updated', 'deleted'))),
    isFromTenantry(signingSecret, header, body, Date.now() + 600_000),
    isFromTenantry(
      signingSecret,
      header.replace(/\d+/, (t) => `${Number(t) + 1}`),
      body,
    ),
    isFromTenantry(signingSecret, header.slice(0, -2), body),
    isFromTenantry(signingSecret, undefined, body),
  ]).toEqual(Array(6).fill(false));
});

test('a receiver that asks for a pause gets one, holds up no other, and loses nothing', async () => {
  const [[tenant, busy], other] = await Promise.all([scene(), WebhookReceiver.start()]);
  const { id } = await tenant.graph.post('/subscriptions', busy.subscription('users'));
  await tenant.graph.post('/subscriptions', other.subscription('users'));
  busy.refuse = (response) => response.writeHead(429, { 'retry-after': '3000' }).end();
  const first = await tenant.createUser();
  const feed = async () => (await feedsOf(tenant)).find((each) => each.id === id);
  await eventually(async () =>
    expect((await feed()).lastError).toBe('The notification URL answered 429.'),
  );
  expect(Date.parse((await feed()).nextTryAt)).toBeGreaterThan(Date.now() + 2_000_000);
  const second = await tenant.createUser();
  await other.hears(`updated ${second.id}`);
  await eventually(async () => expect(await feed()).toMatchObject({ pending: 2 }));
  expect(busy.refusals).toBe(1);

  busy.refuse = undefined;
  await tenant.ops.post(`/delivery/${id}/resume`, {});
  for (const user of [first, second]) await busy.hears(`updated ${user.id}`);
});

test('the command line creates, lists, renews and deletes', async () => {
  const [tenant, receiver] = await scene();
  const shell = Shell.in(tenant);
  const group = await tenant.createGroup({ displayName: 'Field Sales' });
  const url = receiver.url('/hook?code=fictional');
  const created = await shell.json('subscription create', 'groups/Field Sales/members', url);
  expect(created).toMatchObject({
    resource: `groups/${group.id}/members`,
    signingSecret: expect.stringMatching(/^\S{32,}$/),
  });
  const listed = await shell.text('subscription list');
  expect(listed).toMatch(new RegExp(`updated,deleted .* operator +${created.id}`));
  expect(listed).toMatch(/members +Field Sales +updated/);
  expect(listed).not.toContain('fictional');
  const expires = '--expires=' + inMinutes(90);
  await shell.text(
    'subscription renew',
    created.id,
    expires,
    '--notification-url',
    receiver.url('/new'),
  );
  await tenant.addMember(`/groups/${group.id}`, (await tenant.createUser()).id);
  expect((await receiver.hears(`updated ${group.id}`)).url).toBe('/new');
  expect(await shell.refused(2, 'subscription create devices', url)).toContain('must be users');
  await tenant.graph.delete(`/groups/${group.id}`);
  expect(await shell.text('subscription list')).not.toContain('Field Sales');
  await shell.text('subscription delete --yes', created.id);
  expect(await shell.json('subscription list')).toEqual([]);
});

test('apply subscribes once, renews what is running out, and names what it cannot change', async () => {
  const [tenant, receiver] = await scene();
  const shell = Shell.of(deployment);
  const fileWith = (more: object = {}) => {
    const subscriptions = [
      { resource: 'groups/Sales/members', notificationUrl: receiver.url(), ...more },
    ];
    const entry = { domain: tenant.domain, groups: [{ displayName: 'Sales' }], subscriptions };
    return scratchFile('directory.json', JSON.stringify({ tenants: [entry] }));
  };
  expect(await shell.text('apply', fileWith())).toContain('signing secret');
  expect(await shell.text('apply', fileWith())).not.toContain('subscription');
  const asOperator = deployment.ops.with({ 'tenantry-tenant': tenant.id });
  const all = () => asOperator.list(`${tenant.graph.base}/subscriptions`);
  const [{ id }] = await all();
  await shell.text(`subscription renew ${id} --tenant ${tenant.id} --expires`, inMinutes(60));
  expect(await shell.text('apply', fileWith())).toContain('expirationDateTime');
  expect((await all()).map((each) => each.expirationDateTime > inMinutes(40_000))).toEqual([true]);
  const refused = await shell.run('apply', fileWith({ changeType: 'deleted' }));
  expect(refused.stderr).toContain('changeType can be set only on creation');
  const unknown = await shell.run('apply', fileWith({ resource: 'groups/Nobody' }));
  expect(unknown.stderr).toContain('There is no group "Nobody"');
});
