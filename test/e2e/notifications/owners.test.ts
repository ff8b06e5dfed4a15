import { expect, test } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { createDelegatedClient } from '../../support/delegated.js';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { ALLOW_LOOPBACK, WebhookReceiver } from '../../support/webhook-receiver.js';
import { userInRole } from '../console/roles.js';
import { endOf, feedsOf } from './scene.js';

const deployment = useDeployment(ALLOW_LOOPBACK);

/** Makes an owner who may read users, and returns their API with a way to take the right away. */
type Owner = (tenant: TestTenant) => Promise<[Api, () => Promise<unknown>]>;

function application(revoke: (tenant: TestTenant, id: string) => Promise<unknown>): Owner {
  return async (tenant) => {
    const { id, graph } = await tenant.createClient(['Directory.Read.All']);
    return [graph, () => revoke(tenant, id)];
  };
}

function delegated(revoke: (graph: Api, made: any) => Promise<unknown>): Owner {
  return async (tenant) => {
    const client = await createDelegatedClient(tenant, 'User.Read User.Read.All');
    const user = await tenant.createUser();
    return [(await client.signIn(user)).graph, () => revoke(tenant.graph, { ...client, user })];
  };
}

const LOSSES: Record<string, Owner> = {
  "an application's permission is removed": application(async ({ graph }, id) => {
    const path = `/servicePrincipals/${id}/appRoleAssignments`;
    await graph.delete(`${path}/${(await graph.list(path))[0].id}`);
  }),
  'an application is disabled': application(({ graph }, id) =>
    graph.patch(`/servicePrincipals/${id}`, { accountEnabled: false }),
  ),
  'an application leaves its role': async (tenant) => {
    const client = await tenant.createClient();
    const { membership } = await userInRole(tenant, 'Global Reader', client);
    return [await tenant.graphAs(client), () => tenant.graph.delete(membership)];
  },
  'an administrator in the console leaves their role': async (tenant) => {
    const { user, membership } = await userInRole(tenant, 'Global Reader');
    const agent = new UserAgent();
    await agent.submit(
      await agent.signIn(`${deployment.urls.directory}/console?tenant=${tenant.id}`, user),
    );
    const cookie = [...agent.cookies.get('localhost')!].map((pair) => pair.join('=')).join('; ');
    const api = new Api(tenant.graph.base, { cookie, 'tenantry-console': '1' });
    return [api, () => tenant.graph.delete(membership)];
  },
  "an operator's named token is revoked": async (tenant) => {
    const { name, token } = await deployment.ops.post('/operator-tokens', { name: unique('op') });
    const headers = { authorization: `Bearer ${token}`, 'tenantry-tenant': tenant.id };
    const revoke = () => deployment.ops.delete(`/operator-tokens/${name}`);
    return [new Api(tenant.graph.base, headers), revoke];
  },
  'a consent is narrowed': delegated((graph, { grant }) =>
    graph.patch(`/oauth2PermissionGrants/${grant.id}`, { scope: 'User.Read' }),
  ),
  "a user's client is deleted": delegated((graph, { application }) =>
    graph.delete(`/applications/${application.id}`),
  ),
  "a user's sessions are revoked": delegated((graph, { user }) =>
    graph.post(`/users/${user.id}/revokeSignInSessions`),
  ),
  'a user becomes a guest': delegated((graph, { user }) =>
    graph.patch(`/users/${user.id}`, { userType: 'Guest' }),
  ),
  'a user leaves the group that is assigned to the client': async (tenant) => {
    const { principal, signIn } = await createDelegatedClient(tenant, 'User.Read.All');
    const [user, group] = [await tenant.createUser(), await tenant.createGroup()];
    await tenant.addMember(`/groups/${group.id}`, user.id);
    const path = `/servicePrincipals/${principal.id}`;
    const ends = { principalId: group.id, resourceId: principal.id };
    await tenant.graph.post(`${path}/appRoleAssignedTo`, {
      ...ends,
      appRoleId: DEFAULT_APP_ROLE_ID,
    });
    await tenant.applied.patch(path, { appRoleAssignmentRequired: true });
    const leave = () => tenant.graph.delete(`/groups/${group.id}/members/${user.id}/$ref`);
    return [(await signIn(user)).graph, leave];
  },
};

test.each(Object.keys(LOSSES))('a subscription ends when %s', async (loss) => {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const [owner, revoke] = await LOSSES[loss]!(tenant);
  const lifecycleNotificationUrl = receiver.url('/life');
  const wanted = receiver.subscription('users', { lifecycleNotificationUrl });
  const { id } = await owner.post('/subscriptions', wanted);
  const before = await tenant.createUser();
  await receiver.hears(`updated ${before.id}`);

  await revoke();
  await tenant.createUser();
  expect([401, 403]).toContain((await owner.send('GET', '/users')).status);
  expect(await endOf(tenant, id)).toMatchObject({ reason: 'permissionLost' });
  expect(receiver.told).toEqual([`updated ${before.id}`, 'subscriptionRemoved']);
  expect(receiver.accepted[1]).toMatchObject({
    url: '/life',
    notification: { subscriptionId: id },
  });
});

test('what was pending when the right was lost is counted, and never sent', async () => {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const [owner, revoke] = await LOSSES['an application is disabled']!(tenant);
  const { id } = await owner.post('/subscriptions', receiver.subscription('users'));
  receiver.refuse = (response) => response.writeHead(503, { 'retry-after': '3000' }).end();
  await tenant.createUser();
  await eventually(async () => expect((await feedsOf(tenant))[0].state).toBe('retrying'));
  receiver.refuse = undefined;
  await revoke();
  expect(await endOf(tenant, id)).toEqual({ reason: 'permissionLost', undelivered: 1 });
  expect(receiver.told).toEqual([]);
});

test("a caller sees only its own, and ends another's only with every permission", async () => {
  const [tenant, receiver] = [await deployment.createTenant(), await WebhookReceiver.start()];
  const owner = (await tenant.createClient(['User.Read.All'])).graph;
  const other = (await tenant.createClient(['Directory.ReadWrite.All'])).graph;
  const groups = await owner.send('POST', '/subscriptions', receiver.subscription('groups'));
  expect([groups.status, receiver.connections]).toEqual([403, 0]);
  const path = `/subscriptions/${(await owner.post('/subscriptions', receiver.subscription('users'))).id}`;
  for (const api of [other, tenant.graph]) {
    expect(await api.list('/subscriptions')).toEqual([]);
    const moved = await api.send('PATCH', path, { notificationUrl: receiver.url('/mine') });
    expect(moved.status).toBe(404);
  }
  expect((await other.send('DELETE', path)).status).toBe(404);
  expect((await (await deployment.createTenant()).graph.send('DELETE', path)).status).toBe(404);
  await tenant.graph.delete(path);
  expect(await owner.list('/subscriptions')).toEqual([]);
});
