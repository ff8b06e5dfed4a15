import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useParams } from 'react-router';
import {
  ACCESS_PATHS,
  idsToName,
  type EntryNames,
  type PolicyOutline,
  type ShownPolicy,
} from '#domain';
import type {
  Collection,
  NamedLocationResponse,
  NamedObjectResponse,
  SecurityDefaultsResponse,
} from '#schema';
import { request, withQuery, type RequestOptions } from '../api/client.js';
import { useRead } from '../api/queries.js';
import { logPage } from '../parts/links.js';
import type { Need } from '../session/session.js';

export const READS_RULES: Need = [
  'Policy.Read.All',
  'Policy.ReadWrite.ConditionalAccess',
  'AuditLog.Read.All',
];

/** Graph's limits for `getByIds`, and for the values of one `in`. */
const [MOST_IDS, MOST_VALUES] = [1000, 15];

export function accessPage(tenant: string): string {
  return `${logPage(tenant)}/access`;
}

export function usePolicies(): UseQueryResult<Collection<ShownPolicy>> {
  return useRead(ACCESS_PATHS.policies);
}

export function useLocations(): UseQueryResult<Collection<NamedLocationResponse>> {
  return useRead(ACCESS_PATHS.locations);
}

export function useSecurityDefaults(): UseQueryResult<SecurityDefaultsResponse> {
  return useRead(ACCESS_PATHS.securityDefaults);
}

function chunks(ids: readonly string[], size: number): string[][] {
  const count = Math.ceil(ids.length / size);
  return Array.from({ length: count }, (_, at) => ids.slice(at * size, (at + 1) * size));
}

async function readNames(
  wanted: { ids: string[]; appIds: string[] },
  options: RequestOptions,
): Promise<EntryNames> {
  type Found = Collection<NamedObjectResponse>;
  const answers = await Promise.all([
    request<Found>(
      'GET',
      withQuery(ACCESS_PATHS.locations, { $select: 'id,displayName' }),
      options,
    ),
    ...chunks(wanted.ids, MOST_IDS).map((ids) =>
      request<Found>('POST', 'directoryObjects/getByIds', { ...options, body: { ids } }),
    ),
    ...chunks(wanted.appIds, MOST_VALUES).flatMap((appIds) => {
      const query = { $filter: `appId in ('${appIds.join("','")}')`, $select: 'appId,displayName' };
      return ['applications', 'servicePrincipals'].map((path) =>
        request<Found>('GET', withQuery(path, query), options),
      );
    }),
  ]);
  const found = answers.flatMap(({ value }) => value);
  return new Map(
    found.map((each) => [each.appId ?? each.id, each.userPrincipalName ?? each.displayName ?? '']),
  );
}

/** The names of all that these policies hold by id. */
export function useEntryNames(outlines: readonly PolicyOutline[]): UseQueryResult<EntryNames> {
  const { tenant } = useParams();
  const wanted = {
    ids: idsToName(outlines, 'user', 'group'),
    appIds: idsToName(outlines, 'application'),
  };
  return useQuery({
    queryKey: ['entry names', tenant, wanted],
    queryFn: ({ signal }) => readNames(wanted, { tenant, signal }),
    // A dialog that stands under these names must not be closed by a change to the policy.
    placeholderData: (earlier) => earlier,
  });
}
