import { settingOf, syncsAll, type SecretKey } from '#domain';
import type { SynchronizationJobResponse, SynchronizationSecretsResponse } from '#schema';
import { route, type Api } from '../connection/api.js';

interface Identified {
  readonly id: string;
}

/** Where a principal's job sends to, and whom. */
export interface ProvisioningTarget {
  readonly address: string | undefined;
  readonly hasToken: boolean;
  readonly syncAll: boolean;
}

/** What is left out stays as it is, except that a new address clears the token. So does `null`. */
export interface TargetEdit {
  readonly address?: string;
  readonly token?: string | null;
  readonly syncAll?: boolean;
}

export function synchronizationPath({ id }: Identified): string {
  return route`/servicePrincipals/${id}/synchronization`;
}

export function jobPath(principal: Identified, { id }: Identified): string {
  return synchronizationPath(principal) + route`/jobs/${id}`;
}

/** A principal has at most one job. */
export async function jobOf(
  graph: Api,
  principal: Identified,
): Promise<SynchronizationJobResponse | undefined> {
  const path = `${synchronizationPath(principal)}/jobs`;
  return (await graph.list<SynchronizationJobResponse>(path))[0];
}

export async function targetOf(graph: Api, principal: Identified): Promise<ProvisioningTarget> {
  const path = `${synchronizationPath(principal)}/secrets`;
  const target = { settings: (await graph.get<SynchronizationSecretsResponse>(path)).value };
  return {
    address: settingOf(target, 'BaseAddress'),
    hasToken: settingOf(target, 'SecretToken') !== undefined,
    syncAll: syncsAll(target),
  };
}

export async function editTarget(
  graph: Api,
  principal: Identified,
  { address, token, syncAll }: TargetEdit,
): Promise<void> {
  const settings: [SecretKey, string | undefined][] = [
    ['BaseAddress', address],
    ['SecretToken', token === null ? '' : token],
    ['SyncAll', syncAll?.toString()],
  ];
  const value = settings.flatMap(([key, value]) => (value === undefined ? [] : { key, value }));
  if (value.length > 0) await graph.put(`${synchronizationPath(principal)}/secrets`, { value });
}
