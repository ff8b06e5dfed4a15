import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { MOST_DYNAMIC_GROUPS } from '#domain';
import { fuzzing } from '../../support/fuzzing.js';
import type { Api } from '../../support/http.js';
import { addPolicy, MFA } from '../../support/policies.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { newGroup, type TestTenant } from '../../support/tenant.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { DENIED, idsOf, invalid, outcome } from '../graph/answers.js';
import { logLength, mirror, ref, rolePath, urlOf } from '../graph/scene.js';
import { byRule, caughtUp, manyUsers, membersOf, SALES, statusOf } from './scene.js';

const deployment = useSharedDeployment();
let tenant: TestTenant, graph: Api;
beforeEach(async () => {
  tenant = await deployment.createTenant();
  graph = tenant.graph;
});

const create = (properties: object, api = graph) =>
  outcome(api, 'POST', '/groups', newGroup(properties));
const restore = (id: string) => outcome(graph, 'POST', `/directory/deletedItems/${id}/restore`);

describe('a dynamic group', () => {
  test('gains and loses a user in the commit that changes the user', async () => {
    const ada = await tenant.createUser({ department: 'Sales' });
    const group = await tenant.createGroup(byRule(SALES));
    expect(group).toMatchObject({ membershipRule: SALES, membershipRuleProcessingState: 'On' });
    expect(await membersOf(tenant, group)).toEqual([ada.id]);

    const [ben] = await mirror(tenant, 'user', [{ department: 'sales' }]);
    const before = await logLength(tenant);
    await graph.patch(`/users/${ada.id}`, { department: 'Legal' });
    expect(await membersOf(tenant, group)).toEqual([ben]);
    const [change, removal] = await tenant.ops.list(`/events?after=${before}`);
    expect([change.type, removal.type]).toEqual(['UserUpdated', 'MemberRemoved']);
    expect(removal).toMatchObject({ actor: change.actor, correlationid: change.correlationid });
  });

  test('takes back a restored user only if they meet the rule of the day', async () => {
    const ada = await tenant.createUser({ department: 'Sales' });
    const [kept, changed] = [
      await tenant.createGroup(byRule(SALES)),
      await tenant.createGroup(byRule(SALES)),
    ];
    await graph.delete(`/users/${ada.id}`);
    await graph.patch(`/groups/${changed.id}`, { membershipRule: 'user.city -eq "Oslo"' });
    expect(await restore(ada.id)).toEqual([200]);
    expect([await membersOf(tenant, kept), await membersOf(tenant, changed)]).toEqual([
      [ada.id],
      [],
    ]);
  });

  test('takes no member by hand, paused or not, and keeps its members as an ordinary group', async () => {
    const [ada, ben] = [
      await tenant.createUser({ department: 'Sales' }),
      await tenant.createUser(),
    ];
    const group = await tenant.createGroup(byRule(SALES));
    const path = `/groups/${group.id}`;
    const byHand = invalid('by hand');
    expect(await create({ ...byRule(SALES), 'members@odata.bind': [urlOf(ben.id)] })).toEqual(
      byHand,
    );
    for (const membershipRuleProcessingState of ['On', 'Paused']) {
      await graph.patch(path, { membershipRuleProcessingState });
      expect(await outcome(graph, 'POST', `${path}/members/$ref`, ref(ben.id))).toEqual(byHand);
      expect(await outcome(graph, 'DELETE', `${path}/members/${ada.id}/$ref`)).toEqual(byHand);
    }
    await graph.patch(`/users/${ada.id}`, { department: null });
    expect((await statusOf(tenant, group)).status).toBe('NotStarted');
    await graph.patch(path, { groupTypes: [] });
    expect(await graph.get(path)).toMatchObject({ membershipRule: null });
    await tenant.addMember(path, ben.id);
    await tenant.addMember(path, (await tenant.createGroup()).id);
    expect(await membersOf(tenant, group)).toHaveLength(3);
    await graph.patch(path, byRule(SALES));
    expect(await membersOf(tenant, group)).toEqual([]);
  });

  test('needs a valid rule, and there is a limit to them', async () => {
    const matching = (pattern: string) => byRule(`user.city -match "${pattern}"`);
    expect(await create({ membershipRule: SALES })).toEqual(invalid('needs DynamicMembership'));
    expect(await create(byRule('user.city = 1'))).toEqual(invalid('at character 11'));
    expect(await create(matching('(?=x)'))).toEqual(invalid('pattern cannot be read'));
    expect(await create(matching('a{900}b{900}'))).toEqual(invalid('too complex'));
    const paused = { ...byRule(SALES), membershipRuleProcessingState: 'Paused' };
    const all = Array.from({ length: MOST_DYNAMIC_GROUPS + 1 }, () => create(paused));
    expect((await Promise.all(all)).filter(([status]) => status !== 201)).toEqual([
      invalid('up to 200'),
    ]);
  });

  test('is worked through in steps, removals first, and is previewed in pages', async () => {
    const sales = await manyUsers(tenant, 600, { department: 'Sales' });
    const legal = await manyUsers(tenant, 520, { department: 'Legal' });
    const group = await tenant.createGroup(byRule(SALES));
    await caughtUp(tenant, group);
    expect(await membersOf(tenant, group)).toEqual(sales.sort());

    const membershipRule = 'user.department -match "^LE(g|x)+al$"';
    const preview = (body: object) =>
      graph.post('/groups/previewDynamicMembership', { membershipRule, ...body });
    const first = await preview({ top: 2 });
    expect(first).toMatchObject({ checked: 1121, matched: 520, after: null });
    expect(idsOf(first.value)).toEqual(legal.sort().slice(0, 2));
    expect(idsOf((await preview({ after: legal[517] })).value)).toEqual(legal.slice(518));

    const before = await logLength(tenant);
    await graph.patch(`/groups/${group.id}`, { membershipRule });
    expect(await caughtUp(tenant, group)).toMatchObject({
      removed: 600,
      added: 520,
      checked: 1121,
    });
    expect(await membersOf(tenant, group)).toEqual(legal);
    const { value } = await tenant.ops.get(`/events?after=${before}&$top=700`);
    const types = value
      .map(({ type }: any) => type)
      .filter((type: string) => !/Rule|Group/.test(type));
    expect(types.slice(0, 601)).toEqual([...Array(600).fill('MemberRemoved'), 'MemberAdded']);
  });

  test('is not called applied before its former members are out', async () => {
    await manyUsers(tenant, 1600, { department: 'Sales' });
    const group = await tenant.createGroup(byRule(SALES));
    await caughtUp(tenant, group);
    const rule = { membershipRule: 'user.department -eq "Legal"' };
    const { headers } = await tenant.applied.send('PATCH', `/groups/${group.id}`, rule);
    const { applied, removingGroups } = await tenant.ops.get('/sync');
    expect([headers.get('tenantry-sync'), removingGroups]).toEqual(['applied', 0]);
    expect(applied).toBeGreaterThan(Number(headers.get('tenantry-position')) + 1100);
    expect(await membersOf(tenant, group)).toEqual([]);
  });

  test('says why a user meets a rule', async () => {
    const { id: memberId } = await tenant.createUser({ department: 'Legal' });
    const group = await tenant.createGroup(byRule(SALES));
    expect(
      await graph.post(`/groups/${group.id}/evaluateDynamicMembership`, { memberId }),
    ).toMatchObject({
      membershipRule: SALES,
      membershipRuleEvaluationResult: false,
      membershipRuleEvaluationDetails: { propertyToEvaluate: { propertyValue: 'Legal' } },
    });
    const asked = { memberId, membershipRule: `-not ${SALES}` };
    expect(await graph.post('/groups/evaluateDynamicMembership', asked)).toMatchObject({
      membershipRuleEvaluationResult: true,
    });
  });
});

describe('nobody gains by a rule', () => {
  test('a directory role, in whichever order the links are made', async () => {
    const noRole = invalid('cannot hold a directory role');
    const role = rolePath('User Administrator');
    const add = (path: string, { id }: any) =>
      outcome(graph, 'POST', `${path}/members/$ref`, ref(id));
    const dynamic = await tenant.createGroup(byRule(SALES));
    const [outer, inner, holder] = await Promise.all([1, 2, 3].map(() => tenant.createGroup()));
    expect(await create({ ...byRule(SALES), isAssignableToRole: true })).toEqual(noRole);
    expect(await add(role, dynamic)).toEqual(noRole);
    await tenant.addMember(`/groups/${outer.id}`, inner.id);
    await tenant.addMember(`/groups/${inner.id}`, dynamic.id);
    await tenant.addMember(role, holder.id);
    expect(await add(role, outer)).toEqual(noRole);
    expect(await add(`/groups/${holder.id}`, outer)).toEqual(noRole);
    expect(await outcome(graph, 'PATCH', `/groups/${holder.id}`, byRule(SALES))).toEqual(noRole);

    await graph.delete(`/groups/${inner.id}`);
    expect(await add(role, outer)).toEqual([204]);
    expect(await restore(inner.id)).toEqual(noRole);
    await graph.delete(`/groups/${dynamic.id}`);
    expect(await restore(inner.id)).toEqual([200]);
    expect(await restore(dynamic.id)).toEqual(noRole);
  });

  test("a look at users' properties", async () => {
    const { graph: writer } = await tenant.createClient(['Group.ReadWrite.All']);
    expect(await create(byRule(SALES), writer)).toEqual(DENIED);
    const { id } = await tenant.createGroup();
    expect(await outcome(writer, 'PATCH', `/groups/${id}`, byRule(SALES))).toEqual(DENIED);
  });

  test('an exclusion from conditional access', async () => {
    const { graph: editor } = await tenant.createClient(['User.ReadWrite.All']);
    const dynamic = await tenant.createGroup(byRule(`${SALES} -or user.accountEnabled -eq false`));
    const [excluded, ada] = [await tenant.createGroup(), await tenant.createUser()];
    await tenant.addMember(`/groups/${excluded.id}`, dynamic.id);
    const edit = (body: object) => outcome(editor, 'PATCH', `/users/${ada.id}`, body);
    expect(await edit({ department: 'Sales' })).toEqual([204]);
    await addPolicy(tenant, MFA, {
      users: { includeUsers: ['All'], excludeGroups: [excluded.id] },
    });
    expect(await edit({ department: 'Legal' })).toEqual([204]);
    expect((await edit({ department: 'Sales' }))[0]).toBe(403);
    expect(await membersOf(tenant, dynamic)).toEqual([]);

    expect(await edit({ accountEnabled: false })).toEqual([204]);
    await edit({ department: 'Sales' });
    expect((await edit({ accountEnabled: true }))[0]).toBe(403);
    expect(await outcome(graph, 'PATCH', `/users/${ada.id}`, { accountEnabled: true })).toEqual([
      204,
    ]);
  });
});

test('the members equal the rule after any changes, made at once', async () => {
  const users = await Promise.all([1, 2, 3, 4].map(() => tenant.createUser()));
  const boss = users[0].id;
  const rules: Record<string, (user: any) => boolean> = {
    [SALES]: ({ department }) => department === 'Sales',
    'user.department -ne "Legal" -and user.accountEnabled -eq true': (user) =>
      user.department !== 'Legal' && user.accountEnabled,
    'user.department -notMatch "^s"': ({ department }) => department !== 'Sales',
    [`Direct Reports for "${boss}"`]: ({ id, manager }) => id === boss || manager?.id === boss,
  };
  const texts = Object.keys(rules);
  const groups = await Promise.all(texts.map((text) => tenant.createGroup(byRule(text))));
  const among = fc.constantFrom;
  const [user, group] = [users, groups].map((all) => among(...all.map(({ id }) => id)));
  const request = (
    method: string,
    path: fc.Arbitrary<string>,
    body: fc.Arbitrary<any> = among(undefined),
  ) => fc.tuple(among(method), path, body);
  const userPath = user!.map((id) => `/users/${id}`);
  const groupPath = group!.map((id) => `/groups/${id}`);
  const managerPath = userPath.map((path) => `${path}/manager/$ref`);
  const restorePath = fc.oneof(user!, group!).map((id) => `/directory/deletedItems/${id}/restore`);
  const change = fc.oneof(
    request('PATCH', userPath, fc.record({ department: among('Sales', 'Legal', null) })),
    request('PATCH', userPath, fc.record({ accountEnabled: fc.boolean() })),
    request('PUT', managerPath, user!.map(ref)),
    request('DELETE', fc.oneof(managerPath, userPath, groupPath)),
    { weight: 3, arbitrary: request('POST', restorePath) },
    request('PATCH', groupPath, among(...texts).map(byRule)),
    request(
      'PATCH',
      groupPath,
      among(
        ...['On', 'On', 'Paused'].map((membershipRuleProcessingState) => ({
          membershipRuleProcessingState,
        })),
        { groupTypes: [] } as object,
      ),
    ),
    request(
      'POST',
      groupPath.map((path) => `${path}/members/$ref`),
      user!.map(ref),
    ),
  );
  let compared = 0;
  for (const round of fc.sample(fc.array(change, { minLength: 4, maxLength: 8 }), fuzzing(40))) {
    const answers = await Promise.all(
      round.map(([method, path, body]) => graph.send(method, path, body)),
    );
    expect(answers.filter(({ status }) => status >= 500)).toEqual([]);
    const all = await graph.list('/users?$select=id,department,accountEnabled&$expand=manager');
    for (const each of await graph.list("/groups?$filter=membershipRuleProcessingState eq 'On'")) {
      expect(await membersOf(tenant, each), JSON.stringify(round)).toEqual(
        idsOf(all.filter(rules[each.membershipRule]!)),
      );
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(40);
  await tenant.createGroup();
  expect(await tenant.ops.post('/sync/verify')).toMatchObject({ consistent: true });
});

test('the command line and apply manage a rule', async () => {
  const shell = Shell.in(tenant);
  const ada = await tenant.createUser({ department: 'Sales' });
  expect(await shell.text('group preview', SALES)).toContain(ada.userPrincipalName);
  const group = await shell.json('group create Sellers --rule', SALES);
  expect(await shell.text('group rule Sellers')).toContain('applied to every user');
  await shell.text('group set Sellers --pause');
  expect(await shell.text('group rule Sellers')).toContain('paused');
  expect(await shell.refused(1, 'group set Sellers --rule', 'user.city')).toContain('character 10');
  await shell.text('group set Sellers --no-rule');
  expect(await graph.get(`/groups/${group.id}`)).toMatchObject({ groupTypes: [] });

  const fileWith = (more: string) =>
    scratchFile(
      'directory.yaml',
      `tenants:\n  - domain: ${tenant.domain}\n    groups:\n      - { displayName: Sellers, ${more} }\n`,
    );
  const apply = Shell.of(deployment);
  const rule = 'membershipRule: user.department -eq null';
  await apply.text('apply', fileWith(rule));
  expect(await membersOf(tenant, group)).toHaveLength(1);
  expect(await membersOf(tenant, group)).not.toContain(ada.id);
  expect(await apply.text('apply', fileWith(rule))).not.toContain('Sellers');
  expect((await apply.run('apply', fileWith(`${rule}, members: []`))).stderr).toContain(
    'follow its rule',
  );
  await apply.text('apply', fileWith(`membershipRule: null, members: [${ada.userPrincipalName}]`));
  expect(await membersOf(tenant, group)).toEqual([ada.id]);
});
