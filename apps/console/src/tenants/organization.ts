import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useParams } from 'react-router';
import { reading } from '../api/queries.js';
import type { Collection, Organization } from '../api/shapes.js';

/** The tenant of the open page. */
export function useOrganization(): UseQueryResult<Organization> {
  return useQuery({
    ...reading<Collection<Organization>>(useParams().tenant, 'organization'),
    select: ({ value }) => value[0] as Organization,
  });
}
