import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import type { TestTenant } from '../../support/tenant.js';
import { Shell } from '../cli/shell.js';

const deployment = useDeployment();
const DAY_MS = 86_400_000;

async function namedToken(name: string) {
  const token = (await Shell.of(deployment).text('operator-token create', name)).trim();
  const shell = Shell.of(deployment).with({ TENANTRY_OPERATOR_TOKEN: token });
  return { token, shell, ops: deployment.ops.with({ authorization: `Bearer ${token}` }) };
}

test('the log says which operator acted, through Graph and through the operator API', async () => {
  const tenant = await deployment.createTenant();
  const { token, shell, ops } = await namedToken('day-shift');
  await shell.text('group create Clerks --tenant', tenant.domain);
  await ops.patch(`/tenants/${tenant.id}`, { syncDelay: '1s' });
  expect(await Shell.in(tenant).json('audit --actor day-shift')).toMatchObject([
    { actor: 'operator:day-shift', activityDisplayName: 'Update company settings' },
    { actor: 'operator:day-shift', activityDisplayName: 'Add group' },
  ]);
  const events = await ops.list('/tenants/system/events');
  const created = events.find(({ type }) => type === 'OperatorTokenCreated');
  expect(created.actor).toBe('operator');
  expect(created.data).toEqual({ displayName: 'day-shift' });
  expect(deployment.logs + (await deployment.storedBytes())).not.toContain(token.slice(-20));
});

test('a named token makes no other, and ends at once when it is revoked', async () => {
  const tenant = await deployment.createTenant();
  const { token, shell, ops } = await namedToken('night-shift');
  const root = Shell.of(deployment);
  const graph = new Api(tenant.graph.base, { ...ops.headers, 'tenantry-tenant': tenant.id });
  const statuses = async () => [
    (await ops.send('GET', '/tenants')).status,
    (await graph.send('GET', '/users')).status,
    (await ops.send('GET', `${deployment.urls.directory}/metrics`)).status,
  ];
  expect(await statuses()).toEqual([200, 200, 200]);
  const mistyped = ops.with({ authorization: `Bearer ${token}x` });
  expect((await mistyped.send('GET', '/tenants')).status).toBe(401);
  expect(await shell.refused(1, 'operator-token create other')).toContain("server's own");
  expect(await root.refused(1, 'operator-token create Night_Shift')).toContain('small letters');

  expect(await root.refused(2, 'operator-token revoke night-shift')).toContain('--yes');
  await root.text('operator-token revoke night-shift --yes');
  expect(await statuses()).toEqual([401, 401, 401]);
  expect(await root.refused(1, 'operator-token create night-shift')).toContain('never used twice');
  expect(await root.json('operator-token list')).toContainEqual(
    expect.objectContaining({ name: 'night-shift', revokedDateTime: expect.any(String) }),
  );
});

async function addSecret(tenant: TestTenant, principal: any, days: number) {
  const endDateTime = new Date(Date.now() + days * DAY_MS).toISOString();
  await tenant.graph.post(`/servicePrincipals/${principal.id}/addPassword`, {
    passwordCredential: { displayName: `${days} days`, endDateTime },
  });
}

test('secrets that expire soon are listed for one tenant or all, and counted until replaced', async () => {
  const [one, two] = [await deployment.createTenant(), await deployment.createTenant()];
  const [first, second] = [await one.createPrincipal(), await two.createPrincipal()];
  await addSecret(one, first, 20);
  await addSecret(two, second, 3);
  await addSecret(two, second, 60);
  const counted = (count: number) =>
    eventually(async () => {
      const { text } = await deployment.ops.send('GET', `${deployment.urls.directory}/metrics`);
      expect(text).toContain(`tenantry_credentials_expiring{kind="clientSecret"} ${count}\n`);
    }, 120_000);

  expect(await Shell.of(deployment).json('expiring --all')).toMatchObject([
    { displayName: '3 days', tenantDomain: two.domain, holderId: second.id, isReplaced: true },
    { displayName: '20 days', tenantDomain: one.domain, kind: 'clientSecret', isReplaced: false },
  ]);
  expect(await Shell.in(two).as(two.client).json('expiring --days 90')).toMatchObject([
    { displayName: '3 days', isReplaced: false },
    { displayName: '60 days', isReplaced: false },
  ]);
  await counted(1);
  await addSecret(one, first, 365);
  await counted(0);
  await two.ops.delete('');
  expect(await deployment.ops.get('/expiring-credentials')).toMatchObject({
    '@odata.count': 1,
    value: [{ displayName: '20 days', isReplaced: true }],
  });
});
