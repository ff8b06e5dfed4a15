import { fold, notFound, PROVISIONING_PERMISSIONS, type SynchronizationJob } from '#domain';
import { ApiError } from '#platform';
import { TargetError } from '#provisioning';
import type { FeedCommand, FeedKey } from '#storage';
import { jobOf } from '../../core/state/synchronization-of.js';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { SERVICE_PRINCIPALS } from '../service-principals/service-principal.resource.js';

export const SYNCHRONIZATION = 'servicePrincipals/{id}/synchronization';
export const JOB = `${SYNCHRONIZATION}/jobs/{jobId}`;

export const READ_JOBS = ['Synchronization.Read.All'] as const;
export const WRITE_JOBS = ['Synchronization.ReadWrite.All'] as const;

export async function principalIdOf(call: Call): Promise<string> {
  return (await objectAt(call, SERVICE_PRINCIPALS)).id;
}

export function contextOf(principalId: string, rest: string): string {
  return `servicePrincipals('${principalId}')/synchronization/${rest}`;
}

export async function jobAt(call: Call): Promise<SynchronizationJob> {
  const { value } = call.key('jobId');
  const job = await jobOf(call.state, await principalIdOf(call));
  if (job?.id !== fold(value)) throw notFound(value);
  return job;
}

/** For a route that sends or shows people, and records no event whose demand would say so. */
export function demandPeople(call: Call): void {
  for (const permission of PROVISIONING_PERMISSIONS) call.demand([permission]);
}

export function feedKeyOf({ tenantId }: Call, job: SynchronizationJob): FeedKey {
  return { tenantId, feedId: job.id };
}

/** Gives a target's error Graph's form. */
export function asApiError(error: unknown): never {
  if (error instanceof TargetError) throw new ApiError(400, error.fault.code, error.inFull);
  throw error;
}

export async function askWorker(
  call: Call,
  job: SynchronizationJob,
  command: FeedCommand,
): Promise<void> {
  await call.services.feeds.ask(feedKeyOf(call, job), command);
}

/** Ends the wait of a job that is in quarantine or retrying, since its cause may have been removed. */
export async function retryNow(call: Call, job: SynchronizationJob): Promise<void> {
  const state = await call.services.delivery.feed(feedKeyOf(call, job));
  if (state?.quarantine ?? state?.lastError) await askWorker(call, job, { type: 'resume' });
}
