import path from 'node:path';
import { expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { tenantry } from '../../support/process.js';
import { ALLOWED, createScene } from '../provisioning/scene.js';

const deployment = useDeployment(ALLOWED);
const file = path.join(deployment.dataDir, 'backup');
const run = async (...args: string[]) =>
  expect(await tenantry(args, deployment.variables)).toMatchObject({ code: 0, stderr: '' });

/** After the backup, Ada is renamed and disabled, and Bo joins. */
async function changedSinceBackup() {
  const scene = await createScene(deployment);
  const ada = await scene.user('ada');
  await scene.start(ada);
  const { id } = await scene.account('ada');
  await run('backup', file);
  const changes = { accountEnabled: false, userPrincipalName: scene.upn('adelaide') };
  await scene.graph.patch(`/users/${ada.id}`, changes);
  const bo = await scene.user('bo');
  await scene.job.assign(bo);
  expect(await scene.active()).toEqual(['bo']);

  const expectItUndone = async () => {
    await eventually(async () => expect(await scene.active()).toEqual(['ada']));
    expect([...scene.target.users.keys()]).toEqual([id]);
    const ofBo = `/auditLogs/provisioning?$filter=sourceIdentity/id eq '${bo.id}'`;
    expect((await scene.graph.get(ofBo)).value).toMatchObject([
      { provisioningAction: 'delete', sourceIdentity: { displayName: null } },
      { provisioningAction: 'create', sourceIdentity: { displayName: null } },
    ]);
  };
  return { ...scene, expectItUndone };
}

test("a tenant's restore takes its target back too, while delivery runs", async () => {
  const { tenant, expectItUndone } = await changedSinceBackup();
  await run('restore', file, '--tenant', tenant.id, '--replace');
  await expectItUndone();
});

test('a whole restore does the same, forgets later tenants, and knows a revived feed as lost', async () => {
  const revived = await createScene(deployment);
  const { expectItUndone } = await changedSinceBackup();
  await revived.graph.delete(revived.job.path);
  const later = await createScene(deployment);
  await later.start(await later.user('cy'));
  const stateOf = async ({ tenant }: typeof later) => {
    const stores = await deployment.openStores();
    const feeds = await stores.delivery.feeds(tenant.id);
    const attempts = await stores.delivery.attempts(tenant.id, { limit: 9 });
    await stores.close();
    return { feeds, attempts };
  };
  await eventually(async () => expect((await stateOf(revived)).feeds).toEqual([]));
  expect((await stateOf(later)).attempts).toHaveLength(1);

  await deployment.stop();
  await run('restore', file, '--replace');
  expect(await stateOf(later)).toEqual({ feeds: [], attempts: [] });
  expect((await stateOf(revived)).feeds).toMatchObject([{ startsAs: 'lost' }]);
  await deployment.start();
  await expectItUndone();
});
