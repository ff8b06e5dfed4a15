import { expect, it, vi } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { ALLOWED, createScene } from './scene.js';

/** This is more than a page of a scan, of a group's members or of a reconciliation. */
const USERS = 520;
const PATIENCE = { timeout: 250_000, interval: 500 };
vi.setConfig({ testTimeout: 600_000 });

const deployment = useDeployment([...ALLOWED, '--write-rate', '0']);

it('provisions, compares and removes a group that fills several pages', async () => {
  const { graph, job, target, upn } = await createScene(deployment);
  const names = Array.from({ length: USERS }, (_, index) => `user${index}`);
  const upsert = (type: string, name: string, properties: object = {}) => ({
    ...{ action: 'upsert', type, onPremisesImmutableId: name },
    properties: { displayName: name, mailNickname: name, ...properties },
  });
  const changes = [
    upsert('group', 'Team'),
    ...names.map((name) =>
      upsert('user', name, { userPrincipalName: upn(name), accountEnabled: true }),
    ),
    ...names.map((member) => ({ action: 'addMember', onPremisesImmutableId: 'Team', member })),
  ];
  while (changes.length > 0)
    await graph.post('/tenantry/dirsync', { changes: changes.splice(0, 100) });
  const [team] = await graph.list('/groups');
  const statusIs = (status: object) =>
    vi.waitFor(async () => expect(await job.status()).toMatchObject(status), PATIENCE);
  const countActive = () => [...target.users.values()].filter(({ active }) => active).length;
  // SCIMMY would take most of the test's time to search its accounts for these new names.
  target.fault = ({ url }) =>
    url.startsWith('/Users?filter') && { status: 200, body: { totalResults: 0 } };

  const unassign = await job.assign(team);
  await job.api.post('/start');
  await statusIs({ code: 'Active', pending: 0 });
  expect(target.membersOf('Team')).toEqual(names.map(upn).sort());
  expect(target.writes).toHaveLength(USERS + 1 + Math.ceil(USERS / 100));

  await unassign();
  await statusIs({ quarantine: { reason: 'TooManyDeletes' } });
  expect(countActive()).toBe(USERS);
  const findings = await job.findings('reconcile');
  expect(findings.filter(({ action }) => action === 'disable')).toHaveLength(USERS);
  expect(findings).toHaveLength(USERS + 1);
  await job.api.post('/approveRemovals');
  await statusIs({ code: 'Active', pending: 0 });
  expect([countActive(), target.groups.size]).toEqual([0, 0]);
});
