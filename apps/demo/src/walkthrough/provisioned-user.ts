import { setTimeout as sleep } from 'node:timers/promises';
import { editTarget, jobPath, route, synchronizationPath } from '#client';
import { DEFAULT_APP_ROLE_ID, SCIM_TEMPLATE } from '#domain';
import { generatePassword } from '#secrets';
import type { Settings } from '#settings';
import { formatDuration } from '#terminal';
import type { ProvisionedApp } from '../../../sample/src/index.js';
import type { DemoTenant, Principal } from './demo-tenant.js';
import { heading, say } from './narration.js';
import { PROVISIONED_APP, PROVISIONED_USER } from './sample-data.js';

const POLL_MS = 25;
const PATIENCE_MS = 60_000;

function mapping(expression: string, targetAttributeName: string, matchingPriority = 0): object {
  return { source: { expression }, targetAttributeName, matchingPriority };
}

/** The sample has these attributes, and no groups. A group's members arrive as users. */
const USERS = {
  sourceObjectName: 'User',
  attributeMappings: [
    mapping('[userPrincipalName]', 'userName', 1),
    mapping('Not([IsSoftDeleted])', 'active'),
    mapping('[displayName]', 'displayName'),
    mapping('[jobTitle]', 'title'),
  ],
};

/** The sample forgets its accounts when it stops, so each run has a new principal and job. */
export async function createProvisioningJob(
  tenant: DemoTenant,
  site: ProvisionedApp,
): Promise<Principal> {
  await tenant.purgePrincipal(PROVISIONED_APP);
  const graph = await tenant.operator.graph(tenant.id);
  const principal = await graph.post<Principal>('/servicePrincipals', PROVISIONED_APP);
  await editTarget(graph, principal, { address: site.scimUrl, token: site.token });
  const jobs = `${synchronizationPath(principal)}/jobs`;
  const job = jobPath(principal, await graph.post(jobs, { templateId: SCIM_TEMPLATE }));
  await graph.put(`${job}/schema`, { synchronizationRules: [{ objectMappings: [USERS] }] });
  await graph.post(`${job}/start`);
  return principal;
}

/** Waits for the sample itself to have the account in that state, and says whether it came to. */
async function arrives(site: ProvisionedApp, active: boolean, stop: AbortSignal): Promise<boolean> {
  const began = performance.now();
  while (site.account(PROVISIONED_USER.userPrincipalName)?.active !== active) {
    if (performance.now() - began > PATIENCE_MS) {
      say('That has not reached the application. The console shows why, with the job.');
      return false;
    }
    await sleep(POLL_MS, undefined, { signal: stop });
  }
  const took = formatDuration(performance.now() - began);
  say(`After ${took}, the application has the account, ${active ? 'active' : 'disabled'}.`);
  return true;
}

/** Step 5. */
export async function provisionUser(
  { directoryUrl }: Settings,
  tenant: DemoTenant,
  { id: resourceId }: Principal,
  site: ProvisionedApp,
  stopping: AbortSignal,
): Promise<void> {
  heading('5. Provision a user into an application');
  await tenant.user(PROVISIONED_USER, { passwordProfile: { password: generatePassword() } });
  const path = route`/users/${PROVISIONED_USER.userPrincipalName}`;
  const { id } = await tenant.graph.get<{ id: string }>(path);
  const assignment = { principalId: id, resourceId, appRoleId: DEFAULT_APP_ROLE_ID };
  await tenant.graph.post(route`/servicePrincipals/${resourceId}/appRoleAssignedTo`, assignment);
  say(`${PROVISIONED_USER.displayName} is assigned to ${PROVISIONED_APP.displayName}.`);
  if (await arrives(site, true, stopping)) {
    await tenant.graph.patch(path, { accountEnabled: false });
    say('Now the user is disabled in the directory.');
    await arrives(site, false, stopping);
  }
  say("Keep the application's page open, enable the user in the console, and watch it follow.");
  say({ Open: site.url, 'The user': `${directoryUrl}/console/tenants/${tenant.id}/users/${id}` });
}
