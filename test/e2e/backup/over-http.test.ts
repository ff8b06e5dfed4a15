import { expect, test } from 'vitest';
import { read } from '../../support/http.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { scratchFile, Shell } from '../cli/shell.js';
import { listed } from '../graph/answers.js';

const deployment = useSharedDeployment();

async function restore({ ops }: TestTenant, body: Buffer, query = '') {
  const headers = { ...ops.headers, 'content-type': 'application/gzip', prefer: 'wait=60' };
  return read(await fetch(`${ops.base}/restore${query}`, { method: 'POST', headers, body }));
}

test("the operator API makes and restores the command line's backups of one tenant", async () => {
  const [tenant, other] = [await deployment.createTenant(), await deployment.createTenant()];
  const before = await listed(tenant.graph, '/users');
  const file = await tenant.backUp();
  const checked = await Shell.of(deployment).json('restore --check', scratchFile('a.backup', file));
  expect(checked.tenantId).toBe(tenant.id);
  const [lost, kept] = [await tenant.createUser(), await other.createUser()];

  const refusals = [
    await restore(tenant, file),
    await restore(other, file, '?replace=true'),
    await restore(tenant, file.subarray(0, -20), '?replace=true'),
    await restore(tenant, Buffer.from('id,name\n'), '?replace=true'),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([409, 400, 400, 400]);
  const { body } = await restore(tenant, file, '?replace=true&dryRun=true');
  expect(body).toMatchObject({ domain: tenant.domain, replaces: true, dryRun: true });
  expect(await listed(tenant.graph, '/users')).toContain(lost.id);

  const { status, headers } = await restore(tenant, file, '?replace=true');
  expect([status, headers.get('tenantry-sync')]).toEqual([200, 'applied']);
  expect(await listed(tenant.graph, '/users')).toEqual(before);
  expect(await listed(other.graph, '/users')).toContain(kept.id);

  await tenant.ops.delete('');
  expect((await restore(tenant, file)).body).toMatchObject({ replaces: false, dryRun: false });
  expect((await tenant.ops.post('/sync/verify')).consistent).toBe(true);
}, 180_000);
