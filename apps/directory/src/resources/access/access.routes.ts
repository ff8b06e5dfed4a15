import { invalid, isBuiltIn, parsePoint } from '#domain';
import {
  ApplicationAccessResponse,
  collectionOf,
  UserAccessResponse,
  type Collection,
} from '#schema';
import { timeAt } from '../../core/past/points.js';
import { lookBackTo, pointOf } from '../../graph/as-of.js';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { PageFiller } from '../../graph/page-filler.js';
import { nextLink, readCursor } from '../../graph/page-links.js';
import { pageSize } from '../../graph/query-options.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { SERVICE_PRINCIPALS } from '../service-principals/service-principal.resource.js';
import { USERS } from '../users/user.resource.js';
import type { Moment } from './moment.js';
import { PastMoment } from './past-moment.js';
import { applicationsOf, usersOf } from './questions.js';
import { Today } from './today.js';

/** `asOf` does what the header does, and stays in the link to the next page. */
async function momentOf(call: Call): Promise<Moment> {
  const [inHeader, inQuery] = [pointOf(call.request), call.options.get('asOf')];
  if (inQuery !== undefined) {
    if (inHeader !== undefined) throw invalid("Give either 'asOf' or Tenantry-As-Of, not both.");
    call.demand(['AuditLog.Read.All']);
    await lookBackTo(call, inQuery);
  }
  const { past, state, services, budget } = call;
  if (!past) return new Today(services.store, state, budget);
  const point = parsePoint(inQuery ?? inHeader ?? '');
  const time = 'time' in point ? point.time : Date.parse((await timeAt(past, past.position)) ?? '');
  return new PastMoment(past, time, budget);
}

/** `list` names what is listed, so that a page's token fits no other question. */
async function pageOf<Item extends { readonly id: string }>(
  call: Call,
  list: readonly string[],
  items: (after?: string) => AsyncIterable<Item>,
): Promise<Collection<Item>> {
  const top = pageSize(call.options.get('$top'));
  const page = new PageFiller<Item>(call.budget);
  const { entries: value } = page;
  for await (const item of items(readCursor(call, list)?.id)) {
    const last = value.at(-1);
    if (last && (page.isFull || value.length === top))
      return { '@odata.nextLink': nextLink(call, list, { value: null, id: last.id }), value };
    page.add(item);
  }
  return { value };
}

const ROUTE = {
  method: 'GET',
  permissions: ['Directory.Read.All'],
  forUsers: { needsRole: true },
  options: ['asOf', '$top', '$skiptoken'],
  readsPast: true,
} as const;

/** Graph has no routes for these questions, so they are Tenantry's own. */
export const ACCESS_ROUTES: GraphRoute[] = [
  typedRoute({
    ...ROUTE,
    path: 'servicePrincipals/{id}/userAccess',
    summary: 'List the users who can use it, and through which groups',
    response: collectionOf(UserAccessResponse),
    handle: async (call) => {
      const moment = await momentOf(call);
      const principal = await objectAt(call, SERVICE_PRINCIPALS);
      if (isBuiltIn(principal)) {
        throw invalid(
          `${principal.displayName} is part of Tenantry. Directory roles and permissions decide who can use it.`,
        );
      }
      return pageOf(call, [principal.id], (after) => usersOf(moment, principal, after));
    },
  }),
  typedRoute({
    ...ROUTE,
    path: 'users/{id}/applicationAccess',
    summary: 'List the applications that the user can use, and through which groups',
    response: collectionOf(ApplicationAccessResponse),
    handle: async (call) => {
      const moment = await momentOf(call);
      const user = await objectAt(call, USERS);
      return pageOf(call, [user.id], (after) => applicationsOf(moment, user, after));
    },
  }),
];
