import {
  useQueries,
  useQuery,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { SYSTEM_LOG } from '#domain';
import type {
  BacklogResponse,
  LagHistoryResponse,
  LogStatusResponse,
  OverallStatusResponse,
  TenantLagResponse,
  WaitingEventResponse,
} from '#schema';
import { request } from '../api/client.js';
import { LIVE, queryClient, reading } from '../api/queries.js';
import { WINDOW_MS, withSample, type Sample } from './samples.js';

export type Sampled<Status> = Status & { readonly samples: readonly Sample[] };

/** The server keeps one sample a minute. For finer detail, each answer is added to those before. */
function sampling<Status extends BacklogResponse & { now: string }>(
  path: string,
  tenant: string | undefined,
  storedIn: (status: Status) => number,
): UseQueryOptions<Sampled<Status>> {
  return {
    ...LIVE,
    gcTime: WINDOW_MS,
    queryKey: ['sampled', tenant, path],
    queryFn: async ({ client, queryKey }) => {
      const status = await request<Status>('GET', path, { tenant });
      const before = client.getQueryData<Sampled<Status>>(queryKey)?.samples ?? [];
      return { ...status, samples: withSample(before, status, storedIn(status)) };
    },
  };
}

export function controlPath(log: string): string {
  return `/ops/v1/tenants/${encodeURIComponent(log)}`;
}

function logStatus(log: string): UseQueryOptions<Sampled<LogStatusResponse>> {
  const head = (status: LogStatusResponse): number => status.head;
  return log === SYSTEM_LOG
    ? sampling(`${controlPath(log)}/sync`, undefined, head)
    : sampling('tenantry/sync', log, head);
}

function overallStatus(): UseQueryOptions<Sampled<OverallStatusResponse>> {
  return sampling('/ops/v1/sync', undefined, (status: OverallStatusResponse) => status.stored);
}

export function useOverallStatus(): UseQueryResult<Sampled<OverallStatusResponse>> {
  return useQuery(overallStatus());
}

export function useLogStatus(log: string): UseQueryResult<Sampled<LogStatusResponse>> {
  return useQuery(logStatus(log));
}

/** The server's own samples of one log or, without a log, of all together. */
export function useLagHistory(log?: string): UseQueryResult<LagHistoryResponse> {
  const read =
    log && log !== SYSTEM_LOG
      ? reading<LagHistoryResponse>(log, 'tenantry/sync/history')
      : reading<LagHistoryResponse>(
          undefined,
          `${log ? controlPath(log) : '/ops/v1'}/sync/history`,
        );
  return useQuery({ ...read, refetchInterval: 60_000 });
}

/** An object with changes on their way, and the last of them. */
export interface WaitingObject extends WaitingEventResponse {
  readonly log: string;
  readonly tenantName?: string;
  readonly types: readonly string[];
}

export function waitingObjects({ tenantId: log, waiting }: LogStatusResponse): WaitingObject[] {
  const objects = new Map<string, WaitingObject>();
  for (const event of waiting) {
    const earlier = objects.get(event.objectId);
    objects.set(event.objectId, {
      ...event,
      log,
      storedAt: earlier?.storedAt ?? event.storedAt,
      dueAt: earlier && earlier.dueAt > event.dueAt ? earlier.dueAt : event.dueAt,
      types: [...(earlier?.types ?? []), event.type],
    });
  }
  return [...objects.values()];
}

export function nameOf({ tenantId, displayName }: TenantLagResponse): string {
  return tenantId === SYSTEM_LOG ? 'System log' : (displayName ?? tenantId);
}

export const WATCHED_TENANTS = 8;

function watchedAmong(tenants: readonly TenantLagResponse[]): TenantLagResponse[] {
  return tenants.filter(({ pending }) => pending > 0).slice(0, WATCHED_TENANTS);
}

function waitingIn(tenant: TenantLagResponse, status?: LogStatusResponse): WaitingObject[] {
  const objects = status ? waitingObjects(status) : [];
  return objects.map((object) => ({ ...object, tenantName: nameOf(tenant) }));
}

/** What waits in the tenants that are furthest behind. */
export function useWaitingObjects(tenants: readonly TenantLagResponse[]): WaitingObject[] {
  const watched = watchedAmong(tenants);
  const results = useQueries({ queries: watched.map(({ tenantId }) => logStatus(tenantId)) });
  return watched.flatMap((tenant, index) => waitingIn(tenant, results[index]?.data));
}

/** Reads the same once, and takes what the last poll brought. */
export async function readWaitingObjects(): Promise<WaitingObject[]> {
  const staleTime = LIVE.refetchInterval;
  const { tenants } = await queryClient.query({ ...overallStatus(), staleTime });
  const lists = watchedAmong(tenants).map(async (tenant) =>
    waitingIn(tenant, await queryClient.query({ ...logStatus(tenant.tenantId), staleTime })),
  );
  return (await Promise.all(lists)).flat();
}
