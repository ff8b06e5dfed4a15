import { describe, expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(ALLOWED);

describe('a group that is in scope only by nesting', () => {
  it("fails alone at the name of the target's own group, until it is assigned", async () => {
    const { user, group, start, join, members, job, target, upn } = await createScene(deployment);
    const local = target.add('users', { userName: 'local', active: true });
    const own = target.add('groups', { displayName: 'Admins', members: [{ value: local.id }] });
    const team = await group('Team');
    await start(team);
    const nested = await group('Admins', await user('ada'));
    await join(team, nested);
    await eventually(async () => {
      expect(target.membersOf('Team')).toEqual([upn('ada')]);
      expect(await job.status()).toMatchObject({
        code: 'Active',
        pending: 1,
        lastExecution: { error: { message: expect.stringContaining('assign it') } },
      });
    });
    expect((await job.onDemand(nested.id, 'Group')).details.errorCode).toBe('GroupNotAssigned');
    expect(await job.findings('preview')).toMatchObject([
      { objectId: nested.id, action: 'failure' },
    ]);
    expect(target.writes.filter(({ url }) => url.includes(own.id))).toEqual([]);

    await job.assign(nested);
    expect(await members('Admins')).toEqual(['ada', 'local']);
    expect(target.groups.size).toBe(2);
  });

  it('finds the group that was made for it, when the answer was lost', async () => {
    const { user, group, start, members, target } = await createScene(deployment);
    target.failOnce('lose', ({ body }) => body?.displayName === 'Inner');
    await start(await group('Team', await group('Inner', await user('ada'))));
    expect(await members('Inner')).toEqual(['ada']);
    expect(target.groups.size).toBe(2);
  });

  it("does not delete another's group of the name that it failed to create", async () => {
    const { group, leave, start, job, target } = await createScene(deployment);
    const nested = await group('Admins');
    const team = await group('Team', nested);
    await job.assign(team);
    target.failOnce({ status: 400 }, ({ method }) => method === 'POST');
    expect((await job.onDemand(nested.id, 'Group')).result).toBe('Failure');
    const own = target.add('groups', { displayName: 'Admins' });
    await leave(team, nested);
    await start();
    expect(target.group('Admins')).toEqual(own);
  });
});

describe.each(['standard', 'entra'])(
  'a target that shows no members, in the %s dialect',
  (dialect) => {
    async function createBlindScene() {
      const scene = await createScene(deployment, { dialect });
      const { target } = scene;
      target.fault = ({ method, url, body }) => {
        const held = target.groups.get(url.replace('/Groups/', ''));
        if (!held) return undefined;
        if (method === 'GET') return { status: 200, body: { ...held, members: undefined } };
        const onMembers = body?.Operations?.filter(({ path }: any) => path?.startsWith('members'));
        const named = JSON.stringify(onMembers ?? '').match(/[0-9a-f-]{36}/g) ?? [];
        return named.some((id) => !target.users.has(id)) && { status: 400 };
      };
      // SCIMMY lists a member twice who has been added twice.
      const members = async (name: string) => [...new Set(await scene.members(name))];
      return { ...scene, members };
    }

    it('loses who leaves directly or with a nested group, and keeps its own members', async () => {
      const { user, group, start, members, leave, graph, target } = await createBlindScene();
      const local = target.add('users', { userName: 'local', active: true });
      target.add('groups', { displayName: 'Team', members: [{ value: local.id }] });
      const [ada, bo] = [await user('ada'), await user('bo')];
      const unnested = await group('Unnested', ada, await user('cy'));
      const deleted = await group('Deleted', await user('di'));
      const team = await group('Team', ada, bo, unnested, deleted);
      await start(team);
      expect(await members('Team')).toEqual(['ada', 'bo', 'cy', 'di', 'local']);
      await leave(team, bo);
      expect(await members('Team')).toEqual(['ada', 'cy', 'di', 'local']);
      await leave(team, unnested);
      expect(await members('Team')).toEqual(['ada', 'di', 'local']);
      const before = target.writes.length;
      await graph.delete(`/groups/${deleted.id}`);
      expect(await members('Team')).toEqual(['ada', 'local']);
      const toGroups = target.writes.slice(before).filter(({ url }) => url.startsWith('/Groups'));
      expect(JSON.stringify(toGroups)).not.toContain(target.user(bo.userPrincipalName).id);
    });

    it('may refuse the removal of a member whose account is gone', async () => {
      const { user, group, start, graph, job, purge, target } = await createBlindScene();
      const ada = await user('ada');
      await start(await group('Team', ada));
      await job.api.post('/pause');
      await graph.delete(`/users/${ada.id}`);
      await purge(ada);
      await job.api.post('/start');
      await job.settled();
      expect(target.writes.at(-1)).toMatchObject({ method: 'PATCH' });
      expect(await job.status()).toMatchObject({ code: 'Active', pending: 0 });
    });
  },
);
