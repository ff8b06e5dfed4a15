import { expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import type { ReceivedRequest } from '../../support/scim-target.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(ALLOWED);

const isPostTo = (endpoint: string) => (request: ReceivedRequest) =>
  request.method === 'POST' && request.url === endpoint;

it.each(['/Users', '/Groups'])(
  'doubles nothing when the answer to a POST to %s is lost',
  async (endpoint) => {
    const { user, group, start, members, target } = await createScene(deployment);
    target.refusesDuplicates = false;
    target.failOnce('lose', isPostTo(endpoint));
    await start(await group('Team', await user('ada')));
    expect(await members('Team')).toEqual(['ada']);
    expect([target.users.size, target.groups.size]).toEqual([1, 1]);
  },
);

it('finds the account of a lost answer after a rename, and after a purge', async () => {
  const { user, job, graph, purge, target, upn } = await createScene(deployment);
  const [ada, bo] = [await user('ada'), await user('bo')];
  for (const each of [ada, bo]) {
    await job.assign(each);
    target.failOnce('lose', isPostTo('/Users'));
    expect((await job.onDemand(each.id)).result).toBe('Failure');
  }
  expect(target.users.size).toBe(2);
  await graph.patch(`/users/${ada.id}`, { userPrincipalName: upn('adah') });
  await graph.delete(`/users/${bo.id}`);
  await purge(bo);
  await job.api.post('/start');
  await job.settled();
  expect([...target.users.values()]).toMatchObject([{ userName: upn('adah') }]);
});

it('lets a user or a member whom the target refuses hold up no other', async () => {
  const { user, group, members, job, target, upn } = await createScene(deployment);
  const refusedMember = target.add('users', { userName: upn('cy') });
  target.fault = ({ url, body }) => {
    const isRefused =
      body?.userName === upn('bo') ||
      (url.startsWith('/Groups') && JSON.stringify(body ?? '').includes(refusedMember.id));
    return isRefused && { status: 400, body: { detail: `No room for ${upn('bo')}` } };
  };
  await job.assign(await group('Team', await user('ada'), await user('bo'), await user('cy')));
  await job.api.post('/start');
  await eventually(async () => {
    expect(target.membersOf('Team')).toEqual([upn('ada')]);
    expect(await job.status()).toMatchObject({
      code: 'Active',
      pending: 2,
      lastExecution: { state: 'Failed' },
    });
  });
  expect(JSON.stringify(await job.status())).not.toContain(upn('bo'));

  target.fault = () => undefined;
  expect(await members('Team')).toEqual(['ada', 'bo', 'cy']);
});

it('disables a user even while the target refuses their other changes', async () => {
  const { user, start, graph, target, upn } = await createScene(deployment);
  const ada = await user('ada');
  await start(ada);
  target.fault = ({ body }) => JSON.stringify(body ?? '').includes('title') && { status: 400 };
  await graph.patch(`/users/${ada.id}`, { jobTitle: 'Refused', accountEnabled: false });
  await eventually(() => expect(target.user(upn('ada')).active).toBe(false));
});

it('goes into quarantine over a wrong token, and on from there with the right one', async () => {
  const { user, start, active, graph, job, target } = await createScene(deployment);
  const ada = await user('ada');
  await start(ada);
  target.token = 'replaced';
  await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
  await eventually(async () => {
    const { code, quarantine } = await job.status();
    expect([code, quarantine?.error.message]).toEqual([
      'Quarantine',
      expect.stringContaining("401. Check the job's token"),
    ]);
  });
  await job.assign(await user('bo'));
  await graph.put(job.secretsPath, target.secrets());
  expect(await active()).toEqual(['bo']);
  expect(await job.status()).toMatchObject({ code: 'Active', quarantine: null });
});

it("takes a proxy's 404 for no proof that an account is gone", async () => {
  const { user, start, account, graph, job, purge, target } = await createScene(deployment);
  const ada = await user('ada');
  await start(ada);
  target.fault = () => ({ status: 404 });
  await graph.delete(`/users/${ada.id}`);
  await purge(ada);
  await eventually(async () => expect((await job.status()).code).toBe('Quarantine'));
  target.fault = () => undefined;
  await job.api.post('/start');
  expect(await account('ada')).toBeUndefined();
});

it("waits for as long as the target's Retry-After asks", async () => {
  const { user, job, target, tenant } = await createScene(deployment);
  target.fault = () => ({ status: 429, headers: { 'retry-after': '1800' } });
  await job.assign(await user('ada'));
  await job.api.post('/start');
  await eventually(async () => {
    const [{ nextTryAt, lastErrorAt }] = (await tenant.ops.get('/delivery')).value;
    expect(Date.parse(nextTryAt) - Date.parse(lastErrorAt)).toBe(1_800_000);
  });
  expect(target.requests).toHaveLength(1);
});

it('adopts nobody at a target that ignores filters', async () => {
  const { user, job, target } = await createScene(deployment);
  const Resources = [target.add('users', { userName: 'stranger' })];
  target.fault = ({ url }) =>
    url.includes('filter') && { status: 200, body: { totalResults: 1, Resources } };
  const ada = await user('ada');
  await job.assign(ada);
  expect((await job.onDemand(ada.id)).details.errorCode).toBe('FilterIgnored');
  expect(target.writes).toEqual([]);
});

it.each([403, 404])(
  'goes on with users at a target that answers /Groups with %i',
  async (status) => {
    const { user, group, job, graph, target, upn } = await createScene(deployment);
    target.fault = ({ url }) => url.startsWith('/Groups') && { status };
    const ada = await user('ada');
    await job.assign(await group('Team', ada));
    await job.api.post('/start');
    await eventually(async () => {
      const { code, lastExecution } = await job.status();
      expect([code, lastExecution?.error?.message]).toEqual([
        'Active',
        expect.stringContaining('takes no groups'),
      ]);
    });
    await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
    await eventually(() => expect(target.user(upn('ada')).active).toBe(false));
  },
);

it('reads a group whose answers are larger than those of any user may be', async () => {
  const { user, group, start, join, job, target } = await createScene(deployment);
  const team = await group('Team');
  await start(team);
  const body = { ...target.group('Team'), padding: 'x'.repeat(2 ** 21) };
  target.fault = ({ url }) => url === `/Groups/${body.id}` && { status: 200, body };
  await join(team, await user('ada'));
  await job.settled();
  expect(target.writes.at(-1)).toMatchObject({ body: { Operations: [{ path: 'members' }] } });
});
