import { expect, it } from 'vitest';
import type { Api } from '../../support/http.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique } from '../../support/tenant.js';
import { DENIED, idsOf, invalid, listed, missing, outcome, unsupported } from '../graph/answers.js';
import { logLength } from '../graph/scene.js';

const deployment = useSharedDeployment();

const asOf = (api: Api, point: number | string) => api.with({ 'tenantry-as-of': String(point) });

it('reads an object by its former name, and pages through its former members', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const [ada, ben, cy] = await Promise.all([1, 2, 3].map(() => tenant.createUser()));
  const before = await logLength(tenant);
  const group = await tenant.createGroup();
  for (const { id } of [ada, ben, cy]) await tenant.addMember(`/groups/${group.id}`, id);
  const then = await logLength(tenant);
  const [{ time }] = (await tenant.ops.get(`/events?after=${then - 1}`)).value;

  const later = await tenant.createUser();
  await graph.patch(`/users/${ada.id}`, { userPrincipalName: `renamed@${tenant.domain}` });
  await graph.patch(`/users/${later.id}`, { userPrincipalName: ada.userPrincipalName });
  await graph.delete(`/users/${ben.id}`);
  await graph.delete(`/groups/${group.id}`);
  const domain = `${unique('later')}.test`;
  await graph.post('/domains', { id: domain });
  await tenant.ops.post(`/domains/${domain}/verify`);

  const past = asOf(graph, then);
  const answer = await asOf(graph, time).send('GET', `/users/${ada.userPrincipalName}`);
  expect([answer.body.id, answer.headers.get('tenantry-as-of')]).toEqual([ada.id, String(then)]);
  const members = `/groups/${group.id}/members`;
  expect(await listed(past, `${members}?$top=2`)).toEqual(idsOf([ada, ben, cy]));
  expect((await past.send('GET', `${members}/$count`)).text).toBe('3');
  expect((await past.get(`${members}/${ben.id}`)).displayName).toBe(ben.displayName);
  expect((await past.get(`/organization/${tenant.id}`)).verifiedDomains).toHaveLength(1);
  expect(await outcome(past, 'GET', `/users/${later.id}`)).toEqual(missing(later.id));
  expect(await outcome(asOf(graph, before), 'GET', members)).toEqual(missing(group.id));
  const next = (await past.get(`${members}?$top=2`))['@odata.nextLink'];
  expect(await outcome(asOf(graph, then - 1), 'GET', next)).toEqual(invalid('$skiptoken'));

  await graph.delete(`/directory/deletedItems/${ben.id}`);
  expect(await listed(past, members)).toEqual(idsOf([ada, cy]));
  for (const key of [ben.id, ben.userPrincipalName]) {
    expect(await outcome(past, 'GET', `/users/${key}`)).toEqual(missing(key));
  }
  const told = [
    await graph.get(`/tenantry/diff?from=1&to=${then}`),
    await graph.get(`/tenantry/diff?from=${then}`),
    await graph.post('/tenantry/rollback', { to: then, dryRun: true }),
  ];
  expect(JSON.stringify(told)).toContain(`a purged user (${ben.id.slice(0, 8)})`);
  expect(JSON.stringify(told)).not.toContain(ben.mailNickname ?? ben.userPrincipalName);
});

it("needs both permissions, and never gives today's answer for the past's", async () => {
  const [tenant, other] = [await deployment.createTenant(), await deployment.createTenant()];
  const { id } = await tenant.createUser();
  const then = await logLength(tenant);
  const path = `/users/${id}`;
  for (const permissions of [['User.Read.All'], ['AuditLog.Read.All']] as const) {
    const { graph } = await tenant.createClient(permissions);
    expect(await outcome(asOf(graph, then), 'GET', path)).toEqual(DENIED);
  }
  const { graph } = await tenant.createClient(['User.Read.All', 'AuditLog.Read.All']);
  expect(await outcome(asOf(graph, then), 'GET', path)).toEqual([200]);
  expect(await outcome(asOf(other.graph, 1), 'GET', path)).toEqual(missing(id));

  const past = asOf(tenant.graph, then);
  expect(await outcome(past, 'GET', '/users')).toEqual(invalid('not supported on GET /users'));
  expect(await outcome(past, 'DELETE', path)).toEqual(invalid('not supported on DELETE'));
  expect(await outcome(past, 'GET', `${path}?$expand=manager`)).toEqual(unsupported('$expand'));
  const requests = [{ id: '1', method: 'GET', url: path }];
  expect(await outcome(past, 'POST', '/$batch', { requests })).toEqual(invalid('each of a batch'));
  for (const [point, words] of [
    ['yesterday', 'is not a point'],
    ['2026-03-01T09:30', 'is ambiguous'],
    ['2001-01-01T00:00Z', 'before the tenant was created'],
    ['99999', 'has no position'],
  ] as const) {
    expect(await outcome(asOf(tenant.graph, point), 'GET', path)).toEqual(invalid(words));
  }
});
