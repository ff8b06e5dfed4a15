import { beforeEach, expect, test } from 'vitest';
import { createScimToken, ENTERPRISE, patchOf, scimApi } from '../../support/scim.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { outcome } from '../graph/answers.js';
import { logLength, rolePath } from '../graph/scene.js';
import { assign, REPLY } from '../sign-in/scene.js';
import { byRule, membersOf, SALES } from './scene.js';

const deployment = useSharedDeployment();
let tenant: TestTenant, sellers: any;
beforeEach(async () => {
  tenant = await deployment.createTenant();
  sellers = await tenant.createGroup(byRule(SALES));
});

const ROLE = rolePath('Directory Readers');
const rolesOf = ({ id }: any) =>
  tenant.graph.list(`/groups/${id}/transitiveMemberOf/microsoft.graph.directoryRole`);

test('a change of department takes and gives access, with no provisioning delay', async () => {
  const app = await tenant.createPrincipal({ appRoleAssignmentRequired: true });
  await assign(tenant, app.id, sellers.id);
  const [ada, ben] = [await tenant.createUser({ department: 'Sales' }), await tenant.createUser()];
  const url = signInUrl(deployment, { wtrealm: app.realm, wreply: REPLY });
  const agents = new Map([ada, ben].map((user) => [user, new UserAgent()]));
  const answerTo = async (user: any) => {
    const { wresult, code } = await agents.get(user)!.signIn(url, user);
    return wresult ? 'token' : code;
  };
  expect([await answerTo(ada), await answerTo(ben)]).toEqual(['token', 'AADSTS50105']);

  await tenant.setDelay('1h');
  await tenant.applied.patch(`/users/${ada.id}`, { department: 'Legal' });
  await tenant.applied.patch(`/users/${ben.id}`, { department: 'Sales' });
  expect([await answerTo(ada), await answerTo(ben)]).toEqual(['AADSTS50105', 'token']);
});

test('SCIM moves a user by their department, but not by hand, and gives the group no role', async () => {
  const scim = scimApi(await createScimToken(tenant));
  const ada = await scim.post('/Users', {
    userName: `ada@${tenant.domain}`,
    [ENTERPRISE]: { department: 'Sales' },
  });
  expect(await membersOf(tenant, sellers)).toEqual([ada.id]);
  const refusalOf = async ({ id }: any, op: string, member: any) => {
    const change = patchOf({ op, path: 'members', value: [{ value: member.id }] });
    const { status, body } = await scim.send('PATCH', `/Groups/${id}`, change);
    return `${status} ${body?.detail}`;
  };
  expect(await refusalOf(sellers, 'remove', ada)).toMatch(/^400 .*by hand/);
  const department = { op: 'replace', path: `${ENTERPRISE}:department`, value: 'Legal' };
  await scim.patch(ada.meta.location, patchOf(department));
  expect(await membersOf(tenant, sellers)).toEqual([]);
  expect(await refusalOf(sellers, 'add', ada)).toMatch(/^400 .*by hand/);

  const holder = await tenant.createGroup();
  await tenant.addMember(ROLE, holder.id);
  const mighty = scimApi({ url: scim.base, token: tenant.graph.headers.authorization!.slice(7) });
  const nest = patchOf({ op: 'add', path: 'members', value: [{ value: sellers.id }] });
  expect((await mighty.send('PATCH', `/Groups/${holder.id}`, nest)).body.detail).toContain(
    'cannot hold a directory role',
  );
  expect(await rolesOf(sellers)).toEqual([]);
});

test('DirSync and a role assignment give the group no role', async () => {
  const sync = async (action: string, onPremisesImmutableId: string, more: object = {}) => {
    const changes = [{ action, type: 'group', onPremisesImmutableId, ...more }];
    return (await tenant.graph.post('/tenantry/dirsync', { changes })).value[0];
  };
  const upsert = (name: string, more = {}) =>
    sync('upsert', name, { properties: { displayName: name, mailNickname: name, ...more } });
  expect(await upsert('ruled', byRule(SALES))).toMatchObject({ outcome: 'failed' });
  const holder = await upsert('holder');
  await tenant.addMember(ROLE, holder.id);
  expect(await sync('addMember', 'holder', { member: sellers.id })).toMatchObject({
    outcome: 'failed',
  });
  const plain = await upsert('plain');
  expect((await outcome(tenant.graph, 'PATCH', `/groups/${plain.id}`, byRule(SALES)))[0]).toBe(400);

  const { roleTemplateId: roleDefinitionId } = await tenant.graph.get(ROLE);
  const assignment = { principalId: sellers.id, roleDefinitionId, directoryScopeId: '/' };
  const path = '/roleManagement/directory/roleAssignments';
  expect((await outcome(tenant.graph, 'POST', path, assignment))[2]).toContain('cannot hold');
  expect(await rolesOf(sellers)).toEqual([]);
});

test('a rollback never leaves a group with both a rule and a role', async () => {
  const { graph, ops } = tenant;
  const ada = await tenant.createUser({ department: 'Sales' });
  const role = await graph.get(ROLE);
  const path = `/groups/${sellers.id}`;
  const stateAfter = async (rollback: object) => {
    const { skipped } = await ops.post('/rollback', rollback);
    return {
      isRefused: JSON.stringify(skipped).includes('cannot hold a directory role'),
      rule: (await graph.get(path)).membershipRule,
      roles: (await rolesOf(sellers)).length,
      members: await membersOf(tenant, sellers),
    };
  };
  const withRule = String(await logLength(tenant));
  await graph.patch(path, { groupTypes: [] });
  await graph.delete(`${path}/members/${ada.id}/$ref`);
  await tenant.addMember(ROLE, sellers.id);
  const withRole = String(await logLength(tenant));

  const ruled = { rule: SALES, roles: 0, members: [ada.id] };
  const privileged = { rule: null, roles: 1, members: [] };
  expect(await stateAfter({ to: withRule, objectId: sellers.id })).toEqual({
    isRefused: false,
    ...ruled,
  });
  expect(await stateAfter({ to: withRole, objectId: role.id })).toEqual({
    isRefused: true,
    ...ruled,
  });
  expect(await stateAfter({ to: withRole })).toEqual({ isRefused: false, ...privileged });
});
