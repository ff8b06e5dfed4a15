import type { ReactNode } from 'react';
import type { UserResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { None } from '../parts/facts.js';
import { Time } from '../parts/time.js';

/** It is a request of its own, because it needs a permission that the rest of a user does not. */
export function LastSignIn({ userId }: { userId: string }): ReactNode {
  const { data, error } = useRead<Pick<UserResponse, 'signInActivity'>>(
    `users/${userId}?$select=signInActivity`,
  );
  const last = data?.signInActivity?.lastSuccessfulSignInDateTime;
  if (last) return <Time at={last} />;
  return <None>{data ? 'None recorded' : error ? 'It could not be read' : '…'}</None>;
}
