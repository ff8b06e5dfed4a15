import { describe, expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { ENTERPRISE } from '../../support/scim.js';
import { newGroup } from '../../support/tenant.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(ALLOWED);

describe.each(['standard', 'entra'])('in the %s dialect', (dialect) => {
  it('creates, updates and clears an account', async () => {
    const { user, start, account, graph, upn, target } = await createScene(deployment, { dialect });
    const ada = await user('ada', { givenName: 'Ada', surname: 'Example', jobTitle: 'Analyst' });
    await user('unassigned');
    await start(ada);
    expect([...target.users.values()]).toMatchObject([
      { userName: upn('ada'), externalId: 'ada', active: true, title: 'Analyst' },
    ]);

    const changes = { givenName: 'Adah', displayName: 'Adah Example', department: 'Research' };
    await graph.patch(`/users/${ada.id}`, { ...changes, mail: upn('adah'), jobTitle: null });
    const changed = await account('ada');
    expect(changed).toMatchObject({
      name: { givenName: 'Adah', familyName: 'Example' },
      displayName: 'Adah Example',
      emails: [{ type: 'work', value: upn('adah') }],
      [ENTERPRISE]: { department: 'Research' },
    });
    expect(changed.title).toBeUndefined();

    await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
    expect(await account('ada')).toMatchObject({ id: changed.id, active: false });
  });

  it('sends a group with all of the users below it', async () => {
    const { user, group, start, members, leave, active } = await createScene(deployment, {
      dialect,
    });
    const [ada, bo, cy] = [await user('ada'), await user('bo'), await user('cy')];
    const inner = await group('Inner', bo, cy);
    await start(await group('Outer', ada, inner));
    expect(await members('Outer')).toEqual(['ada', 'bo', 'cy']);
    expect(await members('Inner')).toEqual(['bo', 'cy']);

    await leave(inner, bo);
    expect(await members('Outer')).toEqual(['ada', 'cy']);
    expect(await members('Inner')).toEqual(['cy']);
    expect(await active()).toEqual(['ada', 'cy']);
  });

  it('sends a manager and a member who enter the scope later, and clears a manager', async () => {
    const scene = await createScene(deployment, { dialect });
    const { user, group, start, account, members, graph, job, setManager } = scene;
    const [ada, boss] = [await user('ada'), await user('boss', { accountEnabled: false })];
    await setManager(ada, boss);
    await start(await group('Team', ada, boss));
    expect(await account('boss')).toBeUndefined();
    expect(await members('Team')).toEqual(['ada']);

    await graph.patch(`/users/${boss.id}`, { accountEnabled: true });
    const managerOfAda = async () => (await account('ada'))[ENTERPRISE]?.manager?.value;
    expect(await managerOfAda()).toBe((await account('boss')).id);
    expect(await members('Team')).toEqual(['ada', 'boss']);

    const other = await user('other');
    await setManager(ada, other);
    expect(await managerOfAda()).toBeUndefined();
    await job.assign(other);
    expect(await managerOfAda()).toBe((await account('other')).id);
    await graph.delete(`/users/${ada.id}/manager/$ref`);
    expect(await managerOfAda()).toBeUndefined();
  });
});

it("sends Entra's own requests in its dialect, unless the address has Entra's flag", async () => {
  const { user, start, graph, job, target } = await createScene(deployment, { dialect: 'entra' });
  const ada = await user('ada');
  await start(ada);
  const sentFor = async (accountEnabled: boolean) => {
    await graph.patch(`/users/${ada.id}`, { accountEnabled });
    await job.settled();
    return target.writes.at(-1)!.body.Operations;
  };
  expect(await sentFor(false)).toEqual([{ op: 'Replace', path: 'active', value: 'False' }]);

  target.expectsEntra = false;
  const BaseAddress = `${target.url}?aadOptscim062020`;
  await graph.put(job.secretsPath, target.secrets({ BaseAddress }));
  expect(await sentFor(true)).toEqual([{ op: 'replace', path: 'active', value: true }]);
  expect(target.requests.filter(({ url }) => url.includes('aadOpt'))).toEqual([]);
});

describe('leaving', () => {
  it('disables on deletion, enables on a restore, and deletes on a purge', async () => {
    const { user, group, start, account, members, graph, purge } = await createScene(deployment);
    const ada = await user('ada');
    await start(await group('Team', ada));
    const { id } = await account('ada');

    await graph.delete(`/users/${ada.id}`);
    expect(await account('ada')).toMatchObject({ id, active: false });
    expect(await members('Team')).toEqual([]);
    await graph.post(`/directory/deletedItems/${ada.id}/restore`);
    expect(await account('ada')).toMatchObject({ id, active: true });
    expect(await members('Team')).toEqual(['ada']);

    await graph.delete(`/users/${ada.id}`);
    await purge(ada);
    expect(await account('ada')).toBeUndefined();
  });

  it('disables on unassignment, says no more of that user, and keeps the account on a purge', async () => {
    const { user, start, account, graph, job, purge } = await createScene(deployment);
    const ada = await user('ada');
    const unassign = await job.assign(ada);
    await start();
    await unassign();
    const left = await account('ada');
    expect(left.active).toBe(false);

    await graph.patch(`/users/${ada.id}`, { jobTitle: 'Elsewhere' });
    await graph.delete(`/users/${ada.id}`);
    await purge(ada);
    expect(await account('ada')).toEqual(left);
  });

  it('follows a nested group out of the scope and back, and keeps who has another way in', async () => {
    const { user, group, start, active, members, graph, join, leave } =
      await createScene(deployment);
    const [ada, bo] = [await user('ada'), await user('bo')];
    const inner = await group('Inner', ada, bo);
    const outer = await group('Outer', await group('Middle', inner));
    await start(outer, bo);
    const seen = async () => [await active(), await members('Outer'), await members('Inner')];
    const everyone = [
      ['ada', 'bo'],
      ['ada', 'bo'],
      ['ada', 'bo'],
    ];
    expect(await seen()).toEqual(everyone);

    await graph.delete(`/groups/${inner.id}`);
    expect(await seen()).toEqual([['bo'], [], undefined]);
    await graph.post(`/directory/deletedItems/${inner.id}/restore`);
    expect(await seen()).toEqual(everyone);

    const [middle] = await graph.list(`/groups/${outer.id}/members`);
    await leave(outer, middle);
    expect(await seen()).toEqual([['bo'], [], undefined]);
    await join(outer, inner);
    expect(await seen()).toEqual(everyone);
  });

  it('disables the members of a group that was purged while the job was paused', async () => {
    const { user, group, start, active, graph, job, purge, target } = await createScene(deployment);
    const team = await group('Team', await user('ada'));
    await start(team);
    await job.api.post('/pause');
    await graph.delete(`/groups/${team.id}`);
    await purge(team);
    await job.api.post('/start');
    expect(await active()).toEqual([]);
    expect([target.users.size, target.groups.size]).toEqual([1, 0]);
  });

  it('follows a dynamic group, so that a change of department grants and removes an account', async () => {
    const { user, start, active, graph, job } = await createScene(deployment);
    const [ada, bo] = [await user('ada', { department: 'Sales' }), await user('bo')];
    const rule = {
      membershipRule: 'user.department -eq "Sales"',
      membershipRuleProcessingState: 'On',
    };
    await job.assign(
      await graph.post('/groups', newGroup({ groupTypes: ['DynamicMembership'], ...rule })),
    );
    await start();
    await eventually(async () => expect(await active()).toEqual(['ada']));
    await graph.patch(`/users/${ada.id}`, { department: 'Research' });
    await graph.patch(`/users/${bo.id}`, { department: 'Sales' });
    await eventually(async () => expect(await active()).toEqual(['bo']));
  });

  it('has everyone in scope only for as long as SyncAll is true', async () => {
    const { user, start, active, graph, job } = await createScene(
      deployment,
      {},
      { SyncAll: 'true' },
    );
    await user('ada');
    await start(await user('bo'));
    expect(await active()).toEqual(['ada', 'admin', 'bo']);
    await graph.put(job.secretsPath, { value: [{ key: 'SyncAll', value: 'false' }] });
    expect(await active()).toEqual(['bo']);
  });
});

describe('matching', () => {
  it("adopts an existing account and group, and leaves the target's own members alone", async () => {
    const { user, group, start, members, target, upn } = await createScene(deployment);
    const old = target.add('users', { userName: upn('ada'), active: false, nickName: 'Countess' });
    const local = target.add('users', { userName: 'local', active: true });
    target.add('groups', { displayName: 'Team', members: [{ value: local.id }] });
    await start(await group('Team', await user('ada')));
    expect(target.user(upn('ada'))).toMatchObject({
      id: old.id,
      active: true,
      nickName: 'Countess',
    });
    expect(await members('Team')).toEqual(['ada', 'local']);
    expect(target.writes.filter(({ method }) => method !== 'PATCH')).toEqual([]);
  });

  it('keeps an account and a group through a rename, and never sends an id', async () => {
    const { user, group, start, account, graph, target, upn } = await createScene(deployment);
    const ada = await user('ada');
    const team = await group('Team', ada);
    await start(team);
    const ids = [(await account('ada')).id, target.group('Team').id];
    await graph.patch(`/groups/${team.id}`, { displayName: 'Crew' });
    await graph.patch(`/users/${ada.id}`, { userPrincipalName: upn('adah') });
    expect([(await account('adah')).id, target.group('Crew').id]).toEqual(ids);
    expect([target.users.size, target.groups.size]).toEqual([1, 1]);
    expect(JSON.stringify(target.writes.map(({ body }) => body))).not.toContain('"id"');
  });

  it('keeps two groups of one name apart', async () => {
    const { user, group, start, target } = await createScene(deployment);
    const twins = [await group('Team', await user('ada')), await group('Team', await user('bo'))];
    await start(...twins);
    const held = [...target.groups.values()].map(({ externalId, members }) => [
      externalId,
      members.length,
    ]);
    expect(held.sort()).toEqual(twins.map(({ id }) => [id, 1]).sort());
  });

  it("does not give a leaver's account to a newcomer of the same name", async () => {
    const { user, start, account, graph, job, purge, target, upn } = await createScene(deployment);
    const first = await user('ada');
    await start(first);
    await graph.delete(`/users/${first.id}`);
    const { id } = await account('ada');
    const second = await user('ada');
    await job.assign(second);
    expect((await job.onDemand(second.id)).details.errorCode).toBe('AccountTaken');
    expect(target.user(upn('ada'))).toMatchObject({ id, active: false });

    await purge(first);
    expect(await account('ada')).toMatchObject({ active: true, id: expect.not.stringMatching(id) });
    expect(target.users.size).toBe(1);
  });

  it('matches everything anew after a full restart, and writes nothing', async () => {
    const { user, group, start, job, target } = await createScene(deployment);
    await start(await group('Team', await user('ada')));
    const before = target.requests.length;
    await job.api.post('/restart', { criteria: { resetScope: 'Full' } });
    const since = () => target.requests.slice(before).map(({ method, url }) => `${method} ${url}`);
    await eventually(() => expect(since().join()).toMatch(/Users\?filter.*Groups\?filter/));
    await job.settled();
    expect(since().filter((request) => !request.startsWith('GET'))).toEqual([]);
  });
});
