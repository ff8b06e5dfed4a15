import { find, jobOf, jobPath, SERVICE_PRINCIPAL, type Api, type Registered } from '#client';
import type { SynchronizationJobResponse } from '#schema';
import { Failure, printable } from '#terminal';
import type { Invocation } from '../invocation/invocation.js';

export interface NamedJob {
  readonly graph: Api;
  readonly principal: Registered;
  readonly job: SynchronizationJobResponse;
  readonly path: string;
}

/** A job is known by the name of its service principal. */
export async function namedJob(call: Invocation, name: string): Promise<NamedJob> {
  const graph = await call.graph();
  const principal = await find<Registered>(graph, SERVICE_PRINCIPAL, name);
  const job = await jobOf(graph, principal);
  if (job) return { graph, principal, job, path: jobPath(principal, job) };
  const hint = 'See `tenantry provisioning set --help`.';
  throw new Failure(printable(`${principal.displayName} has no provisioning job. ${hint}`));
}
