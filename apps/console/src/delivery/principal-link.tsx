import type { ReactNode } from 'react';
import type { NamedObjectResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { ObjectLink } from '../parts/links.js';

export function PrincipalLink({ id }: { id: string }): ReactNode {
  const { data } = useRead<NamedObjectResponse>(`servicePrincipals/${id}?$select=id,displayName`);
  return <ObjectLink type="servicePrincipal" id={id} name={data?.displayName} />;
}
