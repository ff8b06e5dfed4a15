import { expect, test } from 'vitest';
import { GLOBAL_ADMINISTRATOR, ROLE_TEMPLATES } from '#domain';
import { useSharedDeployment } from '../../support/shared-deployment.js';

const deployment = useSharedDeployment();

const DEFINITIONS = '/roleManagement/directory/roleDefinitions';
const ASSIGNMENTS = '/roleManagement/directory/roleAssignments';
const templateNamed = (name: string) => ROLE_TEMPLATES.find((t) => t.displayName === name)!.id;
const [READER, USER_ADMINISTRATOR] = ['Global Reader', 'User Administrator'].map(templateNamed);

const assignment = (roleDefinitionId: string | undefined, { id }: { id: string }) => ({
  roleDefinitionId,
  principalId: id,
  directoryScopeId: '/',
});

test('role definitions are the templates, and can be filtered', async () => {
  const { graph } = await deployment.createTenant();
  expect(await graph.list(DEFINITIONS)).toHaveLength(ROLE_TEMPLATES.length);
  const query =
    "$filter=isBuiltIn eq true and displayName eq 'global reader'&$select=id,templateId";
  expect(await graph.list(`${DEFINITIONS}?${query}`)).toEqual([{ id: READER, templateId: READER }]);
  const ending = await graph.list(`${DEFINITIONS}?$filter=endswith(displayName,'al reader')`);
  expect(ending).toMatchObject([{ id: READER }]);
  const refused = await graph.send('GET', `${DEFINITIONS}?$filter=version eq '1'`);
  expect(refused.body.error.code).toBe('Request_UnsupportedQuery');
});

test("a role assignment and a role's member are one thing", async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const [user, group] = await Promise.all([tenant.createUser(), tenant.createGroup()]);
  const role = `/directoryRoles(roleTemplateId='${READER}')`;
  const { id } = await graph.post(ASSIGNMENTS, assignment(READER, user));
  await tenant.addMember(role, group.id);
  expect(await graph.get(`${ASSIGNMENTS}/${id}?$expand=principal,roleDefinition`)).toMatchObject({
    ...assignment(READER, user),
    principal: { displayName: user.displayName },
    roleDefinition: { displayName: 'Global Reader' },
  });

  await graph.delete(`${ASSIGNMENTS}/${id}`);
  expect(await graph.list(`${role}/members`)).toMatchObject([{ id: group.id }]);
  expect((await graph.send('GET', `${ASSIGNMENTS}/${id}`)).status).toBe(404);
  const [left] = await graph.list(`${ASSIGNMENTS}?$filter=roleDefinitionId eq '${READER}'`);
  expect(left).toMatchObject(assignment(READER, group));
  await graph.delete(`/groups/${group.id}`);
  expect((await graph.send('GET', `${ASSIGNMENTS}/${left.id}`)).status).toBe(404);
});

test('assignments are filtered, and paged across roles', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const groups = await Promise.all([1, 2, 3].map(() => tenant.createGroup()));
  const before = await graph.list(ASSIGNMENTS);
  for (const role of [READER, USER_ADMINISTRATOR]) {
    for (const group of groups) await graph.post(ASSIGNMENTS, assignment(role, group));
  }
  const all = await graph.list(ASSIGNMENTS);
  expect(all).toHaveLength(before.length + 6);
  for (const top of [1, 2, 4]) expect(await graph.list(`${ASSIGNMENTS}?$top=${top}`)).toEqual(all);
  const filter = `principalId eq '${groups[1].id}' and directoryScopeId eq '/'`;
  expect(await graph.list(`${ASSIGNMENTS}?$top=1&$filter=${filter}`)).toMatchObject([
    assignment(READER, groups[1]),
    assignment(USER_ADMINISTRATOR, groups[1]),
  ]);
});

test('an assignment keeps the rules of membership, and has no narrower scope', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const client = await tenant.createClient(['RoleManagement.ReadWrite.Directory']);
  const raised = await client.graph.send(
    'POST',
    ASSIGNMENTS,
    assignment(GLOBAL_ADMINISTRATOR, client),
  );
  expect(raised.status).toBe(403);

  for (const narrower of [{ directoryScopeId: `/${client.id}` }, { condition: 'true' }]) {
    const scoped = await graph.send('POST', ASSIGNMENTS, {
      ...assignment(READER, client),
      ...narrower,
    });
    expect(scoped.body.error.message).toContain(Object.keys(narrower)[0]);
  }

  const admin = await graph.get(`/users/${tenant.admin.userPrincipalName}`);
  const [last] = await client.graph.list(
    `${ASSIGNMENTS}?$filter=principalId eq '${admin.id}'&$expand=principal`,
  );
  expect(last.principal).toEqual({ '@odata.type': '#microsoft.graph.user', id: admin.id });
  const removed = await graph.send('DELETE', `${ASSIGNMENTS}/${last.id}`);
  expect(removed.body.error.message).toContain('Global Administrator');
});
