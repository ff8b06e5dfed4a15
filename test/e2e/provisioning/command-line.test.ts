import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { ScimTarget } from '../../support/scim-target.js';
import { unique } from '../../support/tenant.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { ALLOWED, createScene } from './scene.js';

const deployment = useDeployment(ALLOWED);

test('the command line sets up a job, tries it, maps, runs and deletes it', async () => {
  const { tenant, target, job, user, upn } = await createScene(deployment);
  const shell = Shell.in(tenant);
  const ada = await user('ada', { jobTitle: 'Clerk', mail: 'ada@home.test' });
  await job.assign(ada);
  await shell.text('provisioning delete Timesheets --yes');
  expect(await tenant.graph.list(job.secretsPath)).toEqual([]);
  expect(await shell.refused(1, 'provisioning start Timesheets')).toContain('no provisioning job');
  await shell.refused(2, 'provisioning set Timesheets --scope all');

  const set = 'provisioning set Timesheets --token-stdin --address';
  expect(await shell.piping('wrong\n').text(set, target.url)).toMatch(/State +not started/);
  expect(await shell.refused(1, 'provisioning test Timesheets')).toContain('401');
  expect(await shell.piping(target.token).text(set, target.url)).not.toContain(target.token);
  await shell.refused(2, 'provisioning set Timesheets --address', `${target.url}/other`);
  await shell.text('provisioning test Timesheets');

  await shell.text('provisioning mapping set Timesheets userName [mail]');
  await shell.text('provisioning mapping remove Timesheets title');
  await shell.refused(1, 'provisioning mapping set Timesheets nickName [password]');
  expect(await shell.text('provisioning mapping list Timesheets')).toMatch(/userName +\[mail\] +1/);
  expect(await shell.json('provisioning preview Timesheets')).toMatchObject([{ action: 'create' }]);
  expect(target.writes).toEqual([]);

  const steps = await shell.text('provisioning send Timesheets', upn('ada'));
  expect(steps).toMatch(/Import.*Scoping.*Matching.*Export.*Result +Success/s);
  expect(target.user('ada@home.test')).not.toHaveProperty('title');
  await shell.text('provisioning start Timesheets');
  await eventually(async () =>
    expect(await shell.text('provisioning show Timesheets')).toMatch(/State +current/),
  );
  expect(await shell.text('provisioning accounts', ada.id)).toMatch(/Timesheets +active/);

  target.user('ada@home.test').displayName = 'Drifted';
  target.add('users', { userName: 'local-admin', active: true });
  expect(await shell.run('provisioning reconcile Timesheets --repair')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Drifted ->'),
    stderr: expect.stringContaining('Compared 2 objects.'),
  });
  await eventually(async () =>
    expect(target.user('ada@home.test').displayName).not.toBe('Drifted'),
  );
  expect((await shell.json('provisioning pause Timesheets')).status.code).toBe('Paused');
  target.fault = () => ({ status: 500 });
  expect(await shell.run('provisioning send Timesheets', ada.id)).toMatchObject({ code: 1 });
  target.fault = () => undefined;
  expect((await shell.json('provisioning restart Timesheets --full')).schedule.state).toBe(
    'Active',
  );
  await shell.text('provisioning delete Timesheets --yes');
});

test('the command line answers the stop before many removals', async () => {
  const scene = await createScene(deployment, { removalLimit: 1 });
  const shell = Shell.in(scene.tenant);
  const group = await scene.group('Staff', await scene.user('ada'), await scene.user('bo'));
  const unassign = await scene.job.assign(group);
  await scene.start();
  expect(await shell.text('provisioning approve Timesheets')).toContain('No removals');
  await unassign();
  await eventually(async () =>
    expect(await shell.text('provisioning show Timesheets')).toMatch(/State +held/),
  );
  expect((await shell.run('provisioning start Timesheets')).stderr).toContain('many removals');
  expect(await shell.refused(2, 'provisioning approve Timesheets')).toContain('its limit is 1');
  await shell.text('provisioning approve Timesheets --yes');
  expect(await scene.active()).toEqual([]);
});

test('apply makes a job once, and changes only what differs', async () => {
  const target = await ScimTarget.start();
  const domain = `${unique('t')}.test`;
  onTestFinished(async () => {
    await deployment.ops.delete(`/tenants/${domain}`);
    await target.close();
  });
  const shell = Shell.of(deployment).with({ WIKI_TOKEN: target.token });
  const userPrincipalName = `ada@${domain}`;
  const fileWith = (provisioning: object) => {
    const users = [{ userPrincipalName, jobTitle: 'Clerk' }];
    const wiki = { displayName: 'Wiki', assignments: [userPrincipalName], provisioning };
    const tenants = [{ domain, users, servicePrincipals: [wiki] }];
    return scratchFile('directory.json', JSON.stringify({ tenants }));
  };
  const apply = async (provisioning: object) => {
    const { changes } = await shell.json('apply', fileWith(provisioning));
    return changes.flatMap(
      ({ what }: any) => /^provisioning of Wiki:? ?(.*)/.exec(what)?.[1] ?? [],
    );
  };
  const attributes = [
    { target: 'userName', source: '[userPrincipalName]', matchingPriority: 1 },
    { target: 'active', source: 'Not([IsSoftDeleted])' },
    { target: 'title', source: 'ToUpper([jobTitle])', onlyOnCreation: false },
  ];
  const whole = {
    ...{ address: target.url, token: { env: 'WIKI_TOKEN' }, removalLimit: 5 },
    ...{ users: { attributes, flowTypes: ['Update', 'Add'] }, groups: { enabled: false } },
  };
  expect(await apply(whole)).toEqual(['', 'mappings', 'address, token', 'start']);
  await eventually(async () => expect(target.user(userPrincipalName)?.title).toBe('CLERK'));
  expect(await apply(whole)).toEqual([]);
  const exported = await shell.text('export --tenant', domain);
  expect(exported).not.toContain(target.token);
  expect(exported).toContain('The provisioning token of Wiki');
  expect(parse(exported).tenants[0].servicePrincipals[0].provisioning).toMatchObject({
    ...{ address: target.url, removalLimit: 5, groups: { enabled: false } },
    users: { flowTypes: ['Add', 'Update'], attributes: [{}, {}, { target: 'title' }] },
  });
  expect((await shell.piping(exported).json('apply - --dry-run')).changes).toEqual([]);
  const { provisioning } = parse(exported).tenants[0].servicePrincipals[0];
  const copy = { domain, servicePrincipals: [{ displayName: 'Copy', provisioning }] };
  const made = await shell.piping(JSON.stringify({ tenants: [copy] })).text('apply - --dry-run');
  expect(made).toContain('provisioning of Copy: address');
  expect(made).not.toContain('provisioning of Copy: start');
  expect(await apply({ enabled: false, removalLimit: 0 })).toEqual(['removalLimit', 'pause']);
  expect(await apply({ ...whole, removalLimit: 0 })).toEqual([]);

  const wrong = { address: `${target.url}/other`, users: { attributes: attributes.slice(1) } };
  const refusal = await shell.refused(1, 'apply', fileWith(wrong));
  expect(refusal).toMatch(/2 problems.*needs a mapping to userName/s);
  expect(refusal).toContain('never sent to another address');
});
