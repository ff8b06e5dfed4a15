import { domainOf, event, federationOf, fold, isGuid, notFound } from '#domain';
import { SessionResponse } from '#schema';
import { EscalationCheck } from '../../core/callers/escalation.js';
import { domainChain } from '../../core/state/domain-chain.js';
import { objectAt } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { shortListRoutes } from '../../graph/short-list.js';
import { EndSession, ListSessions } from './sessions.js';
import { USERS } from './user.resource.js';
import { WRITE_USERS } from './user.routes.js';

const PATH = 'users/{id}/signInSessions';

/** Returns a text that sorts before that of any earlier session. */
function newestFirst({ createdDateTime }: SessionResponse): string {
  return String(Number.MAX_SAFE_INTEGER - Date.parse(createdDateTime));
}

/** Graph has no routes for single sessions, so these are Tenantry's own. */
export const SESSION_ROUTES: GraphRoute[] = [
  ...shortListRoutes({
    path: PATH,
    permissions: ['AuditLog.Read.All', 'UserAuthenticationMethod.Read.All', ...WRITE_USERS],
    key: 'sessionId',
    what: "a user's browser sessions",
    graphType: 'signInSession',
    item: SessionResponse,
    pagedBy: newestFirst,
    read: async (call) => {
      const { tenantId, state, services } = call;
      const user = await objectAt(call, USERS);
      const federation = federationOf(await domainChain(state, domainOf(user.userPrincipalName)));
      const items = await services.queries.execute(
        new ListSessions({ tenantId, user, federation }),
      );
      return { context: `users('${user.id}')/signInSessions`, items };
    },
  }),
  {
    method: 'DELETE',
    path: `${PATH}/{sessionId}`,
    permissions: [...WRITE_USERS, 'UserAuthenticationMethod.ReadWrite.All'],
    summary: "End one of a user's browser sessions",
    status: 204,
    handle: async (call) => {
      const { tenantId, caller, state, services } = call;
      const user = await objectAt(call, USERS);
      // Ending one session demands what ending all of them does.
      await new EscalationCheck(caller).require(state, event('SignInSessionsRevoked', user));
      const sid = fold(call.key('sessionId').value);
      if (!isGuid(sid)) throw notFound(sid);
      await services.commands.execute(new EndSession({ tenantId, userId: user.id, sid }));
    },
  },
];
