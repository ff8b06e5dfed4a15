import { beforeEach, expect, test } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { eventually } from '../../support/eventually.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { newGroup, type TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { Shell } from '../cli/shell.js';
import { byRule, manyUsers } from '../dynamic-groups/scene.js';
import { DENIED, invalid, missing, outcome } from '../graph/answers.js';
import { GRAPH_PRINCIPAL, logLength, ref, urlOf } from '../graph/scene.js';
import { appRole, assign, register, REPLY } from '../sign-in/scene.js';
import { applicationsOf, rowOf, usersOf } from './scene.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
beforeEach(async () => void (tenant = await deployment.createTenant()));

const REQUIRED = { appRoleAssignmentRequired: true };

const groupOf = (displayName: string, ...members: { id: string }[]) =>
  tenant.graph.post(
    '/groups',
    newGroup({ displayName, 'members@odata.bind': members.map(({ id }) => urlOf(id)) }),
  );

async function expenses() {
  const role = appRole('Approver');
  const app = await tenant.createPrincipal({
    displayName: 'Expenses',
    ...REQUIRED,
    appRoles: [role],
  });
  const ada = await tenant.createUser();
  const sales = await groupOf('Sales', ada);
  const staff = await groupOf('Staff', await groupOf('Europe', sales), sales);
  await assign(tenant, app.id, staff.id, role.id);
  return { role, app, ada, sales, staff };
}

test('an answer names each assignment with its shortest chain of groups, in a cycle too', async () => {
  const { role, app, ada, sales, staff } = await expenses();
  await tenant.graph.post(`/groups/${sales.id}/members/$ref`, ref(staff.id));
  await assign(tenant, app.id, ada.id, role.id);
  const way = { id: expect.any(String), appRoleId: role.id, appRoleName: 'Approver' };
  const groups = [sales, staff].map(({ id, displayName }) => ({ id, displayName }));
  const verdict = {
    ...{ isAdmitted: true, reason: 'assigned', assignmentCount: 2 },
    assignments: [
      { ...way, isInForce: true, groupCount: 0, groups: [] },
      { ...way, isInForce: true, groupCount: 2, groups },
    ],
  };
  const { id, displayName, userPrincipalName } = ada;
  expect(await usersOf(tenant, app)).toEqual([{ id, displayName, userPrincipalName, ...verdict }]);
  expect(rowOf(await applicationsOf(tenant, ada), app)).toMatchObject(verdict);
});

test('pages have each user once, today and in the past, and a row is bounded', async () => {
  const [app, open] = [await tenant.createPrincipal(REQUIRED), await tenant.createPrincipal()];
  const ids = [
    ...(await manyUsers(tenant, 130, { city: 'Oslo' })),
    ...(await manyUsers(tenant, 110, { city: 'Bergen' })),
  ].sort();
  const give = ({ id: principalId }: any) =>
    tenant.graph.post(`/servicePrincipals/${app.id}/appRoleAssignedTo`, {
      ...{ principalId, resourceId: app.id, appRoleId: DEFAULT_APP_ROLE_ID },
    });
  for (const rule of ['-eq "Oslo"', '-ne null', '-eq "Bergen"'])
    await give(await tenant.createGroup(byRule(`user.city ${rule}`)));
  const chain: any[] = [{ id: ids[0] }];
  for (let level = 1; level <= 21; level++) chain.push(await groupOf(`L${level}`, chain.at(-1)));
  for (const group of chain.slice(1)) await give(group);

  const then = await logLength(tenant);
  const today = await usersOf(tenant, app, undefined, 70);
  expect(today.map(({ id }) => id)).toEqual(ids);
  expect(today.map(({ assignmentCount }) => assignmentCount)).toEqual([23, ...Array(239).fill(2)]);
  expect(today[0].assignments).toHaveLength(20);
  const { groupCount, groups } = today[0].assignments.at(-1);
  expect([groupCount, groups.map(({ displayName }: any) => displayName).join()]).toEqual([
    18,
    'L1,L2,L3,L4,L5,L6,L7,L8,L9,L18',
  ]);
  const everyone = await usersOf(tenant, open, undefined, 70);
  expect(everyone).toHaveLength(241);

  await tenant.graph.delete(`/users/${ids[150]}`);
  await manyUsers(tenant, 5, { city: 'Oslo' });
  expect(await usersOf(tenant, app, then, 70)).toEqual(today);
  expect(await usersOf(tenant, open, then, 70)).toEqual(everyone);
});

test("another tenant's application counts as it was offered at the time", async () => {
  const home = await deployment.createTenant();
  const role = appRole('Reader');
  const { id, appId } = await register(home, { appRoles: [role] });
  const app = await tenant.applied.post('/servicePrincipals', { appId, ...REQUIRED });
  const ada = await tenant.createUser();
  await assign(tenant, app.id, ada.id, role.id);
  const then = await logLength(tenant);
  const url = signInUrl(deployment, { wtrealm: `spn:${appId}@${tenant.id}`, wreply: REPLY });
  const isAdmitted = async () => (await new UserAgent().signIn(url, ada)).wresult !== undefined;
  expect(await isAdmitted()).toBe(true);

  await home.applied.patch(`/applications/${id}`, { signInAudience: 'AzureADMyOrg' });
  await eventually(async () => expect(await isAdmitted()).toBe(false));
  expect(await usersOf(tenant, app)).toMatchObject([{ reason: 'applicationUnavailable' }]);
  expect(await usersOf(tenant, app, then)).toMatchObject([
    { reason: 'assigned', assignments: [{ appRoleName: 'Reader' }] },
  ]);
});

test('the past needs the audit permission, and has nothing of a purged person', async () => {
  const { app, ada } = await expenses();
  const then = await logLength(tenant);
  const path = `/servicePrincipals/${app.id}/userAccess`;
  const { graph: reader } = await tenant.createClient(['Directory.Read.All']);
  expect(await outcome(reader, 'GET', path)).toEqual([200]);
  expect(await outcome(reader, 'GET', `${path}?asOf=${then}`)).toEqual(DENIED);
  const asOf = { 'tenantry-as-of': String(then) };
  expect(await outcome(reader.with(asOf), 'GET', path)).toEqual(DENIED);

  const { graph } = tenant;
  expect(await outcome(graph, 'GET', `${path}?asOf=soon`)).toEqual(invalid('not a point'));
  expect(await outcome(graph, 'GET', `${path}?asOf=1`)).toEqual(missing(app.id));
  expect(await outcome(graph.with(asOf), 'GET', `${path}?asOf=1`)).toEqual(invalid('not both'));
  expect(await outcome(graph, 'GET', `${GRAPH_PRINCIPAL}/userAccess`)).toEqual(
    invalid('part of Tenantry'),
  );

  await graph.delete(`/users/${ada.id}`);
  expect(await graph.with(asOf).list(path)).toMatchObject([{ id: ada.id }]);
  await graph.delete(`/directory/deletedItems/${ada.id}`);
  expect(await usersOf(tenant, app, then)).toEqual([]);
});

test('the command line answers for either, and for what has been deleted since', async () => {
  const shell = Shell.in(tenant);
  const { app, ada } = await expenses();
  const line = (name: string) =>
    new RegExp(`${name} +yes +Assigned +Approver, through Sales › Staff`);
  expect(await shell.text('access Expenses')).toMatch(line(ada.userPrincipalName));
  expect(await shell.text('access', ada.userPrincipalName)).toMatch(line('Expenses'));
  expect(await shell.text('access Expenses --csv')).toContain('"Approver, through Sales › Staff"');
  const today = new Date().toJSON().slice(0, 10);
  const dated = await shell.run(`access Expenses --at ${today}`);
  expect(dated.stdout).toMatch(line(ada.userPrincipalName));
  expect(dated.stderr).toContain(`${today} is read as ${today}T`);

  const at = `--at ${await logLength(tenant)}`;
  await tenant.graph.delete(`/users/${ada.id}`);
  expect((await shell.run('access Expenses')).stderr).toContain('Nobody can use Expenses.');
  expect(await shell.text(`access ${at}`, ada.displayName)).toMatch(line('Expenses'));
  expect(await shell.refused(1, 'access Expenses --at 1')).toContain('did not exist');
  expect(await shell.refused(1, 'access Expenses --at 2001-03-01')).toContain(
    '2001-03-01T23:59:59.999Z is before the tenant was created',
  );
  expect(await shell.refused(1, 'rollback --dry-run --to 2001-03-01')).toContain('is ambiguous');
  await tenant.graph.delete(`/servicePrincipals/${app.id}`);
  await tenant.graph.delete(`/directory/deletedItems/${app.id}`);
  expect(await shell.json(`access ${at}`, app.id)).toMatchObject([{ id: ada.id }]);
  expect(await shell.refused(1, 'access Expenses')).toContain('no user or service principal');
});
