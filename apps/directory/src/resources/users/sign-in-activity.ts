import { isoTime } from '#lag';
import type { SignInActivityResponse } from '#schema';
import type { SignInActivity } from '#storage';
import type { JoinedProperty, ResourceContext } from '../../graph/resource.js';

type Latest = Partial<Record<SignInActivity['kind'], SignInActivity>>;

function activityView({ interactive, nonInteractive, successful }: Latest): SignInActivityResponse {
  const timeOf = (last: SignInActivity | undefined): string | null =>
    last ? isoTime(last.at) : null;
  return {
    lastSignInDateTime: timeOf(interactive),
    lastSignInRequestId: interactive?.traceId ?? null,
    lastNonInteractiveSignInDateTime: timeOf(nonInteractive),
    lastNonInteractiveSignInRequestId: nonInteractive?.traceId ?? null,
    lastSuccessfulSignInDateTime: timeOf(successful),
    lastSuccessfulSignInRequestId: successful?.traceId ?? null,
  };
}

/** Leaves out a user of whom no attempt to sign in is known. */
export async function signInActivityOf(
  { services, tenantId }: ResourceContext,
  userIds: readonly string[],
): Promise<Map<string, SignInActivityResponse>> {
  const byUser = new Map<string, Latest>();
  for (const last of await services.signIns.activityOf(tenantId, userIds)) {
    byUser.set(last.userId, { ...byUser.get(last.userId), [last.kind]: last });
  }
  return new Map([...byUser].map(([userId, latest]) => [userId, activityView(latest)]));
}

export const SIGN_IN_ACTIVITY: JoinedProperty = {
  name: 'signInActivity',
  permissions: ['AuditLog.Read.All'],
  filterable: {
    'signInActivity/lastSignInDateTime': 'dateTime',
    'signInActivity/lastNonInteractiveSignInDateTime': 'dateTime',
    'signInActivity/lastSuccessfulSignInDateTime': 'dateTime',
  },
  read: signInActivityOf,
};
