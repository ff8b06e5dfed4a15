import { expect, onTestFinished, test, vi } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { useHttpsDeployment } from '../../e2e/clients/https-deployment.js';
import { eventually } from '../../support/eventually.js';
import { ScimTarget } from '../../support/scim-target.js';
import { refusingProxy } from './refusing-proxy.js';
import { fetchTools, Workspace } from './workspace.js';

// The provider sleeps for most of this time, and a clean checkout first downloads it.
vi.setConfig({ testTimeout: 900_000 });

const deployment = useHttpsDeployment(['--allow-outbound', '127.0.0.1']);

test('a provisioning job is applied, runs, is paused with a new token, and is destroyed', async () => {
  const [tools, proxy] = await Promise.all([fetchTools(), refusingProxy()]);
  const [tenant, target] = await Promise.all([deployment.createTenant(), ScimTarget.start()]);
  const workspace = new Workspace(tools, tenant, proxy.url, 'synchronization');
  onTestFinished(() => workspace.dispose());
  onTestFinished(() => target.close());
  const { graph } = tenant;
  const [{ id }, user] = [await tenant.createPrincipal(), await tenant.createUser()];
  const assignment = { principalId: user.id, resourceId: id, appRoleId: DEFAULT_APP_ROLE_ID };
  await graph.post(`/servicePrincipals/${id}/appRoleAssignedTo`, assignment);
  const variables = { principal: id, address: target.url };
  workspace.setVariables({ ...variables, token: target.token });
  await workspace.run('init');
  await workspace.apply();
  await eventually(async () => expect(target.user(user.userPrincipalName)?.active).toBe(true));
  expect(await workspace.plannedChanges()).toEqual([]);

  target.token = 'the-next-fictional-token';
  workspace.setVariables({ ...variables, token: target.token, enabled: false });
  await workspace.apply();
  expect(await workspace.plannedChanges()).toEqual([]);
  const path = `/servicePrincipals/${id}/synchronization`;
  expect(await graph.list(`${path}/jobs`)).toMatchObject([{ status: { code: 'Paused' } }]);
  await graph.post(`${path}/jobs/validateCredentials`, { useSavedCredentials: true });

  await workspace.apply('-destroy');
  expect([await graph.list(`${path}/jobs`), await graph.list(`${path}/secrets`)]).toEqual([[], []]);
  expect(proxy.refused).toEqual([]);
});
