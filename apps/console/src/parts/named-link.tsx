import type { ReactNode } from 'react';
import type { NamedObjectResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { ObjectLink } from './links.js';

/** A link to an object of which only the id is at hand. It reads the name itself. */
export function NamedLink({
  type,
  id,
}: {
  type: 'user' | 'servicePrincipal';
  id: string;
}): ReactNode {
  const { data } = useRead<NamedObjectResponse>(`${type}s/${id}?$select=displayName`);
  return <ObjectLink type={type} id={id} name={data?.displayName} />;
}
