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
