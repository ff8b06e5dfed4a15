import type { UseQueryResult } from '@tanstack/react-query';
import { PROVISIONING_PERMISSIONS } from '#domain';
import type { Collection, SynchronizationJobResponse } from '#schema';
import { LIVE, useRead } from '../api/queries.js';
import { logPage } from '../parts/links.js';
import { holdsAll, useMay, useSession } from '../session/session.js';

export interface Job extends SynchronizationJobResponse {
  readonly principalId: string;
  /** Its path in the directory API. */
  readonly path: string;
}

export function synchronizationPath(principalId: string): string {
  return `servicePrincipals/${principalId}/synchronization`;
}

export function provisioningPage(log: string, principalId: string): string {
  return `${logPage(log)}/service-principals/${principalId}/provisioning`;
}

export function useMayReadJobs(): boolean {
  return useMay(['Synchronization.Read.All']);
}

/** A job sends people elsewhere, so whoever manages one must be able to read them too. */
export function useMayManageJobs(): boolean {
  return holdsAll(useSession().viewer, PROVISIONING_PERMISSIONS);
}

/** A principal has at most one job. */
export function useJob(principalId: string): { query: UseQueryResult<unknown>; job?: Job } {
  const path = `${synchronizationPath(principalId)}/jobs`;
  const query = useRead<Collection<SynchronizationJobResponse>>(path, LIVE);
  const found = query.data?.value[0];
  return { query, job: found && { ...found, principalId, path: `${path}/${found.id}` } };
}
