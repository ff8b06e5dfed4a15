import { jobOf, jobPath, targetOf, type Properties, type ServicePrincipal } from '#client';
import { DEFAULT_REMOVAL_LIMIT, differences } from '#domain';
import type { FeedStatusResponse, SynchronizationSchemaResponse } from '#schema';
import { mappingsIn } from '../provisioning-format.js';
import type { Inventory } from './inventory.js';

async function jobEntry(
  inventory: Inventory,
  principal: ServicePrincipal,
): Promise<Properties | undefined> {
  const { graph } = inventory;
  const job = await jobOf(graph, principal);
  if (!job) return undefined;
  const { address, hasToken, syncAll } = await targetOf(graph, principal);
  if (hasToken) {
    inventory.omit(
      `The provisioning token of ${principal.displayName}: add it to the file, or the copy's job is not started.`,
    );
  } else if (job.schedule.state === 'Active') {
    inventory.omit(`That the provisioning job of ${principal.displayName} runs: start the copy's.`);
  }
  const path = `${jobPath(principal, job)}/schema`;
  const held = await mappingsIn(await graph.get<SynchronizationSchemaResponse>(path));
  const defaults = await mappingsIn();
  const [users, groups] = [
    differences(defaults.user, held.user),
    differences(defaults.group, held.group),
  ].map((edited) => (Object.keys(edited).length > 0 ? edited : undefined));
  const { dialect, removalLimit, schedule } = job;
  const usual = { dialect: 'standard', removalLimit: DEFAULT_REMOVAL_LIMIT };
  // With `true` a copy would start by itself, and with `false` the original would be paused.
  const enabled = address === undefined || schedule.state === 'Active' ? undefined : false;
  return {
    ...{ address, enabled, syncAll },
    ...differences(usual, { dialect, removalLimit }),
    ...{ users, groups },
  };
}

/** Returns the `provisioning` of each principal that has a job, by the principal's id. */
export async function provisioningEntries(
  inventory: Inventory,
): Promise<Map<string, Properties | undefined>> {
  const feeds = await inventory.graph.list<FeedStatusResponse>('/tenantry/delivery');
  const withJobs = feeds.flatMap((feed) =>
    feed.kind === 'provisioning' ? [feed.servicePrincipalId] : [],
  );
  const entries = new Map<string, Properties | undefined>();
  for (const principal of inventory.principals.filter(({ id }) => withJobs.includes(id))) {
    entries.set(principal.id, await jobEntry(inventory, principal));
  }
  return entries;
}
