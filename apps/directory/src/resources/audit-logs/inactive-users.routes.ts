import { INACTIVITIES, inactivitySince, USUAL_INACTIVE_DAYS, type User } from '#domain';
import { isoTime } from '#lag';
import { InactiveUsersResponse, oneOf, type InactiveUserResponse } from '#schema';
import type { Call } from '../../graph/call.js';
import { sievedPage, type Sieve } from '../../graph/joined-filter.js';
import { nextLink, readCursor } from '../../graph/page-links.js';
import { pageSize } from '../../graph/query-options.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { signInActivityOf } from '../users/sign-in-activity.js';
import { DAY_MS, readDays } from './days.js';

const PATH = 'tenantry/inactiveUsers';

async function inactiveUsers(call: Call): Promise<InactiveUsersResponse> {
  const days = readDays(call.options.get('days'), USUAL_INACTIVE_DAYS);
  const given = call.options.get('status');
  const wanted = given ? oneOf(...INACTIVITIES).read(given, 'status') : undefined;
  const query = {
    types: ['user'],
    orderBy: { property: 'userPrincipalName', descending: false },
    after: readCursor(call, [PATH]),
    limit: pageSize(call.options.get('$top')),
  } as const;
  const since = call.services.clock.now() - days * DAY_MS;
  const recordsSince = await call.services.signIns.beginActivity(call.tenantId);

  const rows = new Map<string, InactiveUserResponse>();
  const sieve: Sieve = async (objects) => {
    const activity = await signInActivityOf(
      call,
      objects.map(({ id }) => id),
    );
    for (const user of objects as User[]) {
      const { id, displayName = null, userPrincipalName, accountEnabled, createdDateTime } = user;
      const last = activity.get(id)?.lastSuccessfulSignInDateTime ?? null;
      const status = inactivitySince(since, {
        createdAt: Date.parse(createdDateTime),
        lastSuccessAt: last ? Date.parse(last) : undefined,
        recordsSince,
      });
      if (!status || (wanted && status !== wanted)) continue;
      const account = { id, displayName, userPrincipalName, accountEnabled, createdDateTime };
      rows.set(id, { ...account, lastSuccessfulSignInDateTime: last, status });
    }
    return objects.filter(({ id }) => rows.has(id));
  };
  const { objects, next } = await sievedPage(call, query, sieve);
  return {
    '@odata.nextLink': next && nextLink(call, [PATH], next),
    since: isoTime(since),
    recordsSince: isoTime(recordsSince),
    value: objects.flatMap(({ id }) => rows.get(id) ?? []),
  };
}

export const INACTIVE_USERS_ROUTE: GraphRoute = typedRoute({
  method: 'GET',
  path: PATH,
  permissions: ['AuditLog.Read.All'],
  summary: 'List the users who have not signed in for 90 days, or for `days`',
  response: InactiveUsersResponse,
  options: ['days', 'status', '$top', '$skiptoken'],
  handle: inactiveUsers,
});
