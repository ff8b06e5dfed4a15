import { describe, expect, it } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { userInRole } from '../console/roles.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(ALLOWED);

const settings = (values: Record<string, string>) =>
  Object.entries(values).map(([key, value]) => ({ key, value }));

describe('the token', () => {
  it('is sent to the target, and is in no answer, store or log', async () => {
    const { user, start, graph, job, target, tenant } = await createScene(deployment);
    await start(await user('ada'));
    expect(target.requests[0]!.authorization).toBe(`Bearer ${target.token}`);
    const shown = settings({ BaseAddress: target.url, SecretToken: '*' });
    expect((await graph.get(job.secretsPath)).value).toEqual(shown);

    target.fault = () => ({ status: 401, body: { detail: `Unknown: ${target.token}` } });
    const refusal = await job.api.send('POST', '/validateCredentials', {});
    expect(refusal.body.error.message).toContain('Unknown: ***');
    const events = JSON.stringify(await tenant.ops.get('/events'));
    expect(events).toContain('SynchronizationTargetSet');
    expect(events).not.toContain('sealedToken":"k');
    expect(events + deployment.logs + (await deployment.storedBytes())).not.toContain(target.token);
  });

  it('follows no other address, in a test or after a change', async () => {
    const { graph, job, target } = await createScene(deployment);
    const elsewhere = settings({ BaseAddress: `${target.url}/elsewhere` });
    await job.api.send('POST', '/validateCredentials', { credentials: elsewhere });
    await graph.put(job.secretsPath, { value: elsewhere });
    expect((await graph.get(job.secretsPath)).value).toEqual(elsewhere);
    await job.api.send('POST', '/validateCredentials', { useSavedCredentials: true });
    expect(target.requests.map(({ authorization }) => authorization)).toEqual([
      undefined,
      undefined,
    ]);
  });

  it('goes, with the job, when the principal is purged, and the accounts stay', async () => {
    const { user, start, graph, job, purge, tenant, target } = await createScene(deployment);
    await start(await user('ada'));
    await graph.delete(`/servicePrincipals/${job.principal.id}`);
    await purge(job.principal);
    expect((await tenant.ops.get('/delivery')).value).toEqual([]);
    expect(JSON.stringify(await tenant.ops.get('/events'))).toContain(
      'SynchronizationTargetRemoved',
    );
    expect([...target.users.values()]).toMatchObject([{ active: true }]);
  });
});

it('tests a connection, and names what is wrong with it', async () => {
  const { job, target } = await createScene(deployment);
  const outcome = async (values: Record<string, string>) => {
    const { value: credentials } = target.secrets(values);
    const { status, body } = await job.api.send('POST', '/validateCredentials', { credentials });
    return body?.error.code ?? status;
  };
  expect(await outcome({})).toBe(204);
  expect(target.requests).toMatchObject([
    { url: expect.stringMatching(/^\/Users\?filter=userName eq "/) },
  ]);
  expect(await outcome({ SecretToken: 'wrong' })).toBe('InvalidCredentials');
  expect(await outcome({ BaseAddress: `${target.url}-typo` })).toBe('EndpointNotFound');
  target.fault = () => ({ status: 200, body: '<html>Please sign in</html>' });
  expect(await outcome({})).toBe('InvalidAnswer');
});

it("shows a job's state, and sends what waited while it was paused", async () => {
  const { user, start, account, graph, job, target, upn } = await createScene(deployment);
  const shown = async () => {
    const { schedule, status } = await job.api.get('');
    return [schedule.state, status.code];
  };
  expect(await shown()).toEqual(['Disabled', 'NotRun']);
  const ada = await user('ada');
  await start(ada);
  expect(await shown()).toEqual(['Active', 'Active']);

  await job.api.post('/pause');
  await graph.patch(`/users/${ada.id}`, { jobTitle: 'Analyst' });
  expect(await shown()).toEqual(['Paused', 'Paused']);
  expect((await job.status()).pending).toBeGreaterThan(0);
  expect(target.user(upn('ada')).title).toBeUndefined();
  await job.api.post('/start');
  expect((await account('ada')).title).toBe('Analyst');

  await graph.put(job.secretsPath, { value: settings({ BaseAddress: '', SecretToken: '' }) });
  expect(await shown()).toEqual(['Active', 'NotConfigured']);
});

it('lets nobody have people sent, or shown, who may not read them', async () => {
  const { user, graph, job, target, tenant } = await createScene(deployment);
  const ada = await user('ada');
  await job.assign(ada);
  const subjects = [{ objectId: ada.id, objectTypeName: 'User' }];
  const { id: fresh } = await graph.post('/servicePrincipals', { displayName: 'Fresh' });
  const calls: [string, string, object?][] = [
    ['PUT', `/servicePrincipals/${fresh}/synchronization/secrets`, target.secrets()],
    ['POST', `/servicePrincipals/${fresh}/synchronization/jobs`, { templateId: 'scim' }],
    ['PUT', job.secretsPath, target.secrets({ SyncAll: 'true' })],
    ['POST', `${job.path}/preview`, {}],
    ['POST', `${job.path}/reconcile`, {}],
    ['POST', `${job.path}/provisionOnDemand`, { parameters: [{ subjects }] }],
    ['PUT', `${job.path}/schema`, await job.api.get('/schema')],
    ['POST', `${job.path}/start`],
    ['POST', `${job.path}/restart`, {}],
  ];
  const statusesWith = async (...reads: ('User.Read.All' | 'Group.Read.All')[]) => {
    const client = await tenant.createClient(['Synchronization.ReadWrite.All', ...reads]);
    const statuses: number[] = [];
    for (const call of calls) statuses.push((await client.graph.send(...call)).status);
    return new Set(statuses);
  };
  expect(await statusesWith('User.Read.All')).toEqual(new Set([403]));
  expect(await statusesWith('Group.Read.All')).toEqual(new Set([403]));
  expect(target.requests).toEqual([]);
  expect(await statusesWith('User.Read.All', 'Group.Read.All')).toEqual(new Set([200, 201, 204]));
});

it('lets a Global Reader see a job and where a user has reached, and change nothing', async () => {
  const { tenant, job, user, start } = await createScene(deployment);
  const ada = await user('ada');
  await start(ada);
  const client = await tenant.createClient();
  await userInRole(tenant, 'Global Reader', client);
  const reader = await tenant.graphAs(client);
  expect((await reader.get(job.path)).status.code).toBe('Active');
  expect(await reader.list(`/users/${ada.id}/provisionedAccounts`)).toMatchObject([
    { account: 'active' },
  ]);
  expect((await reader.send('POST', `${job.path}/pause`)).status).toBe(403);
});

it('applies edited mappings to everyone, refuses wrong ones, and goes back to the defaults', async () => {
  const { user, start, account, job, editMappings } = await createScene(deployment);
  await start(await user('ada', { givenName: 'Ada', surname: 'Example', jobTitle: 'Analyst' }));
  const mapTitle = (expression: string) =>
    editMappings(({ attributeMappings }) => {
      attributeMappings.find((each: any) => each.targetAttributeName === 'title').source = {
        expression,
      };
    });
  expect((await mapTitle('Join(", ", ToUpper([surname]), [givenName])')).status).toBe(204);
  expect((await account('ada')).title).toBe('EXAMPLE, Ada');
  expect((await mapTitle('[sealedPasswordHash]')).text).toContain(
    'has no attribute [sealedPasswordHash]',
  );
  await job.api.delete('/schema');
  expect((await account('ada')).title).toBe('Analyst');
});

describe('on demand', () => {
  it('shows each step, even before the first start, and skips what agrees', async () => {
    const { user, job, target, upn } = await createScene(deployment);
    const [ada, bo] = [await user('ada'), await user('bo')];
    await job.assign(ada);
    const first = await job.onDemand(ada.id);
    const { id } = target.user(upn('ada'));
    expect(first).toMatchObject({ result: 'Success', action: 'create', targetIdentity: { id } });
    const steps = first.provisioningSteps.map(({ type, status }: any) => `${type} ${status}`);
    expect(steps).toEqual([
      'Import Success',
      'Scoping Success',
      'Matching Success',
      'Export Success',
    ]);
    const userName = { displayName: 'userName', oldValue: null, newValue: upn('ada') };
    expect(first.modifiedProperties).toContainEqual(userName);

    const skipped = (errorCode: string) => ({ result: 'Skipped', details: { errorCode } });
    expect(await job.onDemand(ada.id)).toMatchObject(skipped('RedundantExport'));
    expect(await job.onDemand(bo.id)).toMatchObject(skipped('NotEffectivelyEntitled'));
    expect(target.writes).toHaveLength(1);
  });

  it('takes five calls at a time, and refuses more', async () => {
    const { user, job } = await createScene(deployment);
    const parameters = [
      { subjects: [{ objectId: (await user('ada')).id, objectTypeName: 'User' }] },
    ];
    const call = () => job.api.send('POST', '/provisionOnDemand', { parameters });
    const answers = await Promise.all(Array.from({ length: 6 }, call));
    const outcomes = answers.map(({ status, headers }) => [status, headers.get('retry-after')]);
    expect(outcomes.sort()).toEqual([...Array(5).fill([200, null]), [429, '10']]);
  });
});

const summaryOf = (findings: any[]) =>
  findings.map(({ action, displayName }) => `${action} ${displayName.split('@')[0]}`).sort();

it('previews a first cycle, and changes nothing', async () => {
  const { user, group, job, target, upn } = await createScene(deployment);
  target.add('users', { userName: upn('bo') });
  target.add('users', { userName: upn('cy') });
  const users = [await user('ada'), await user('bo'), await user('cy', { accountEnabled: false })];
  await job.assign(await group('Team', ...users));
  await user('unassigned');
  const expected = ['create Team', 'create ada', 'disable cy', 'update bo'];
  expect(summaryOf(await job.findings('preview'))).toEqual(expected);
  expect(target.writes).toEqual([]);
});

it('finds drift, and repairs all but what it does not manage', async () => {
  const { user, group, start, graph, job, target, upn } = await createScene(deployment);
  const [ada, bo, cy] = [await user('ada'), await user('bo'), await user('cy')];
  await start(await group('Team', ada, bo, cy));
  await graph.patch(`/users/${cy.id}`, { accountEnabled: false });
  await job.settled();
  expect(await job.findings('reconcile')).toEqual([]);

  target.user(upn('ada')).title = 'Self-appointed';
  target.users.delete(target.user(upn('bo')).id);
  target.user(upn('cy')).active = true;
  target.group('Team').members = [];
  target.add('users', { userName: 'stranger' });
  const drift = ['create bo', 'disable cy', 'unmanaged stranger', 'update Team', 'update ada'];
  const found = await job.findings('reconcile', { repair: true });
  expect(summaryOf(found)).toEqual(drift);
  expect(found.find(({ objectId }) => objectId === ada.id).modifiedProperties).toEqual([
    { displayName: 'title', oldValue: 'Self-appointed', newValue: null },
  ]);
  await eventually(async () => {
    expect(summaryOf(await job.findings('reconcile'))).toEqual(['unmanaged stranger']);
  });
  expect(target.membersOf('Team')).toEqual(['ada', 'bo', 'cy'].map(upn));
});

describe('a run that would remove many', () => {
  async function heldScene() {
    const scene = await createScene(deployment, { removalLimit: 3 });
    const users = await Promise.all(['ada', 'bo', 'cy', 'di'].map((name) => scene.user(name)));
    const team = await scene.group('Team', ...users);
    const unassign = await scene.job.assign(team);
    await scene.start();
    const before = scene.target.writes.length;
    await unassign();
    await eventually(async () => {
      const held = { code: 'Quarantine', quarantine: { reason: 'TooManyDeletes' } };
      expect(await scene.job.status()).toMatchObject(held);
    });
    expect(scene.target.writes.slice(before)).toEqual([]);
    return { ...scene, team };
  }

  it('stops before the first, and makes them all once they are approved', async () => {
    const { job, active, target } = await heldScene();
    expect(await job.findings('preview')).toHaveLength(5);
    await job.api.post('/approveRemovals');
    expect(await active()).toEqual([]);
    expect(target.groups.size).toBe(0);
  });

  it('is approved through delivery only by one who may manage jobs, and says by whom', async () => {
    const { job, active, tenant } = await heldScene();
    const path = `/delivery/${job.id}/resume`;
    const { graph } = await tenant.createClient(['Application.ReadWrite.All']);
    expect((await graph.send('POST', `/tenantry${path}`, { approve: true })).status).toBe(403);
    expect((await job.status()).code).toBe('Quarantine');
    await tenant.ops.post(path, { approve: true });
    expect(await active()).toEqual([]);
    const events = JSON.stringify(await tenant.ops.get('/events'));
    expect(events).toContain('SynchronizationRemovalsApproved');
  });

  it('does not count approved removals against a later one', async () => {
    const { job, user, graph, target, upn } = await heldScene();
    const eve = await user('eve');
    await job.assign(eve);
    await job.onDemand(eve.id);
    const { id } = target.user(upn('eve'));
    target.fault = ({ url }) => url !== `/Users/${id}` && { status: 400 };
    await job.api.post('/approveRemovals');
    await eventually(async () => expect((await job.status()).lastExecution.state).toBe('Failed'));
    await graph.patch(`/users/${eve.id}`, { accountEnabled: false });
    await eventually(() => expect(target.user(upn('eve')).active).toBe(false));
  });

  it('asks again about later removals, also of users who were pending at the approval', async () => {
    const { job, user, graph, target } = await createScene(deployment, { removalLimit: 0 });
    const [ada, bo] = [await user('ada'), await user('bo')];
    for (const each of [ada, bo]) await job.assign(each);
    await job.api.post('/start');
    await job.settled();
    const isHeld = () =>
      eventually(async () => expect((await job.status()).code).toBe('Quarantine'));
    target.fault = ({ body }) => JSON.stringify(body ?? '').includes('title') && { status: 400 };
    await graph.patch(`/users/${bo.id}`, { jobTitle: 'Refused' });
    await graph.patch(`/users/${ada.id}`, { accountEnabled: false });
    await isHeld();
    await job.api.post('/approveRemovals');
    const enabled = () => [...target.users.values()].filter((each) => each.active);
    await eventually(() => expect(enabled()).toHaveLength(1));
    await graph.patch(`/users/${bo.id}`, { accountEnabled: false });
    await isHeld();
    expect(enabled()).toHaveLength(1);
  });

  it('makes none if their cause is undone', async () => {
    const { job, active, members, team } = await heldScene();
    await job.assign(team);
    await job.api.post('/restart', {});
    expect(await active()).toHaveLength(4);
    expect(await members('Team')).toHaveLength(4);
  });
});

it("tells where a user's account has reached, and claims nothing that the target has not accepted", async () => {
  const { user, start, graph, job, target, upn, editMappings } = await createScene(deployment);
  const [ada, bo] = [await user('ada'), await user('bo')];
  const accountsOf = async ({ id }: any) =>
    (await graph.get(`/users/${id}/provisionedAccounts`)).value;
  expect(await accountsOf(ada)).toEqual([]);
  await job.assign(ada);
  expect(await accountsOf(ada)).toMatchObject([
    { account: 'none', pending: true, jobStatus: 'NotRun' },
  ]);

  await start(bo);
  const targetId = target.user(upn('ada')).id;
  expect(await accountsOf(ada)).toMatchObject([
    { jobId: job.id, applicationName: 'Timesheets', account: 'active', pending: false, targetId },
  ]);

  target.fault = ({ method }) => method === 'PATCH' && { status: 400 };
  await graph.delete(`/users/${ada.id}`);
  const waiting = { inScope: false, account: 'active', pending: true };
  expect(await accountsOf(ada)).toMatchObject([waiting]);
  const lastAttempt = { action: 'disable', status: 'failure' };
  await eventually(async () =>
    expect(await accountsOf(ada)).toMatchObject([{ ...waiting, lastAttempt }]),
  );
  target.fault = () => undefined;
  await job.settled();
  expect(await accountsOf(ada)).toMatchObject([{ account: 'disabled', pending: false }]);

  await editMappings((users) => (users.flowTypes = 'Add'));
  await graph.patch(`/users/${bo.id}`, { accountEnabled: false });
  await job.settled();
  expect(await accountsOf(bo)).toMatchObject([{ account: 'active', pending: false }]);
});
