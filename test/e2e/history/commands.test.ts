import { expect, it } from 'vitest';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { Shell } from '../cli/shell.js';
import { logLength } from '../graph/scene.js';

const deployment = useSharedDeployment();

it('reads the past, compares, plans, asks, rolls back and takes that back', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const userPrincipalName = `ada@${tenant.domain}`;
  const ada = await tenant.createUser({ userPrincipalName, jobTitle: 'Clerk' });
  const sales = await tenant.createGroup({ displayName: 'Sales' });
  await tenant.addMember(`/groups/${sales.id}`, ada.id);
  await tenant.createPrincipal({ displayName: 'Wiki' });
  await shell.text('sp assignment add Wiki Sales');
  const then = await logLength(tenant);
  await tenant.graph.patch(`/users/${ada.id}`, { jobTitle: '=Chief\u202e' });
  await shell.text('group delete Sales');
  const now = await logLength(tenant);

  const past = await shell.text(`user show ${userPrincipalName} --as-of ${then}`);
  expect(past).toContain('Clerk');
  expect(past).not.toContain('null');
  expect(await shell.text(`group member list Sales --as-of ${then}`)).toContain(userPrincipalName);
  expect(await shell.text(`sp assignment list Wiki --as-of ${then}`)).toContain('Sales');
  expect(await shell.refused(1, 'sp show Wiki --as-of 1')).toContain('did not exist yet');
  expect(await shell.refused(1, `user show ${ada.id} --as-of gestern€`)).toContain('not a point');

  expect((await shell.text(`diff --from ${then}`)).trim().split('\n')).toEqual([
    `Changed jobTitle of the user ${userPrincipalName} from "Clerk" to "=Chief\\u202e". (by Tenantry management client)`,
    'Deleted the group Sales. (by operator)',
  ]);
  expect(await shell.text(`diff --from ${then} --object ${ada.id} --csv`)).toContain("'=Chief");

  const plan = await shell.text(`rollback --to ${then} --object Sales --dry-run`);
  expect(plan).toMatch(/^To roll back to position \d+ \(.*\):\n {2}Restore the group Sales.\n$/);
  expect(await shell.refused(2, `rollback --to ${then}`)).toContain('2 changes. Add --yes');
  expect(await logLength(tenant)).toBe(now);
  const done = await shell.text(
    `rollback --to ${then} --actor operator --yes --tenant ${tenant.domain}`,
  );
  expect(done).toContain(
    `Made 1 change.\nTo take this back: tenantry rollback --to ${now} --tenant ${tenant.domain}`,
  );
  expect(await shell.text('group member list Sales')).toContain(userPrincipalName);

  const undone = await shell.as(tenant.client).json(`rollback --to ${now} --yes`);
  expect(undone).toMatchObject({ dryRun: false, changes: [{ objectId: sales.id }] });
  expect(await shell.text(`rollback --to ${now}`)).toContain('There is nothing to roll back');
});

it('takes an age for a point, and an operator token by its name', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const name = `on-call-${tenant.id.slice(0, 8)}`;
  const { token } = await Shell.of(deployment).json(`operator-token create ${name}`);
  const then = await logLength(tenant);
  await tenant.createGroup({ displayName: 'Sales' });
  await shell.with({ TENANTRY_OPERATOR_TOKEN: token }).text('group create Oops');

  for (const actor of [name, `operator:${name}`]) {
    expect(await shell.text(`diff --from ${then} --actor ${actor}`)).toBe(
      `Created the group Oops. (by operator:${name})\n`,
    );
  }
  const mistyped = await shell.refused(1, `rollback --to ${then} --actor operator:nobody`);
  expect(mistyped).toContain('There is no operator:nobody.');
  for (const line of ['diff --from', 'rollback --to', `access admin@${tenant.domain} --as-of`]) {
    expect(await shell.refused(1, `${line} 300d`)).toContain('before the tenant was created');
  }
});
