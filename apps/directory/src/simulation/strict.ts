import { invalid, ORDERABLE, type NewEvent } from '#domain';
import { parseFilter, parseOrderBy } from '#odata';
import { ApiError } from '#platform';
import type { Simulated } from '../core/callers/caller.js';
import type { StateReader } from '../core/state/state-reader.js';
import type { Call } from '../graph/call.js';
import { queryableOf } from '../graph/collection.js';
import { idOf } from '../graph/object-lookup.js';
import { wantsCount } from '../graph/query-options.js';
import type { GraphRoute } from '../graph/route.js';
import { isNicknameTaken, NICKNAME_IN_USE } from '../resources/groups/group-validation.routes.js';
import { ASSIGNMENT_QUERYABLE } from '../resources/roles/role-assignments.js';
import { DEFINITION_QUERYABLE } from '../resources/roles/role-definition.routes.js';
import { equalityRefusal, queryRefusal, type Query } from './advanced-queries.js';
import { isProofOfPossession } from './key-proof.js';
import { additionRefusal } from './property-rules.js';
import { propertyIn, resourceAt } from './request-parts.js';
import { activationRefusal } from './role-activation.js';
import { writeRefusal } from './write-rules.js';

/** What a route lists or counts, going by its path. */
function listedBy(call: Call, path: string): Pick<Query, 'types' | 'isNavigation'> {
  const { resources } = call;
  const segments = path.split('/');
  const owner = resourceAt(path, resources);
  const navigation = segments[1] === '{id}' ? owner?.navigations?.[segments[2] ?? ''] : undefined;
  const cast = resources.all.find(({ graphType }) =>
    segments.includes(`microsoft.graph.${graphType}`),
  );
  const types = cast ? [cast.type] : (navigation?.types ?? (owner ? [owner.type] : []));
  return { types: call.afterCast(types), isNavigation: navigation !== undefined };
}

function listRefusal(call: Call, { path }: GraphRoute): Error | undefined {
  const { options } = call;
  const listed = listedBy(call, path);
  const properties = queryableOf(call.resources.ofEach(listed.types));
  const [filter, orderBy] = [options.get('$filter'), options.get('$orderby')];
  const isEventual = String(call.request.headers.consistencylevel).toLowerCase() === 'eventual';
  const count = path.endsWith('/$count') ? 'segment' : wantsCount(options) ? 'option' : undefined;
  // Without the header, Entra leaves the count out and says nothing.
  if (!isEventual) call.options = new Map([...options].filter(([name]) => name !== '$count'));
  return queryRefusal({
    ...listed,
    filter: filter && listed.types.length > 0 ? parseFilter(filter, properties) : undefined,
    orderBy: orderBy && parseOrderBy(orderBy, ORDERABLE).property,
    searches: options.has('$search'),
    expands: options.has('$expand'),
    count,
    isEventual,
  });
}

async function proofRefusal(call: Call, { path }: GraphRoute): Promise<Error | undefined> {
  const resource = resourceAt(path, call.resources);
  const id = resource && (await idOf(call, resource));
  const holder = id && (await call.state.find(id, 'application', 'servicePrincipal'));
  const [proof, now] = [propertyIn(call.body, 'proof'), call.services.clock.now()];
  if (!holder || (await isProofOfPossession(proof, holder, now))) return undefined;
  return new ApiError(
    401,
    'Authentication_MissingOrMalformed',
    'Access Token missing or malformed.',
  );
}

const ROLE_LISTS = { roleAssignments: ASSIGNMENT_QUERYABLE, roleDefinitions: DEFINITION_QUERYABLE };

function roleManagementRefusal({ options }: Call, { path }: GraphRoute): Error | undefined {
  const filter = options.get('$filter');
  const list = Object.entries(ROLE_LISTS).find(([name]) => path.includes(name));
  return filter && list ? equalityRefusal(list[0], parseFilter(filter, list[1])) : undefined;
}

async function nicknameRefusal(call: Call): Promise<Error | undefined> {
  const nickname = propertyIn(call.body, 'mailNickname');
  const isUnified = /^unified$/i.test(String(propertyIn(call.body, 'groupTypes')));
  const isTaken =
    isUnified && typeof nickname === 'string' && (await isNicknameTaken(call, nickname));
  return isTaken ? invalid(NICKNAME_IN_USE) : undefined;
}

function routeRefusal(
  call: Call,
  route: GraphRoute,
): Promise<Error | undefined> | Error | undefined {
  const { method, path, options } = route;
  if (path.startsWith('roleManagement/')) return roleManagementRefusal(call, route);
  if (options?.includes('$search')) return listRefusal(call, route);
  if (/\/(add|remove)Key$/.test(path)) return proofRefusal(call, route);
  return method === 'POST' && path === 'groups' ? nicknameRefusal(call) : undefined;
}

/** Applies the rules that go by the request itself. */
export async function strictRequestRefusal(
  call: Call,
  route: GraphRoute,
): Promise<Error | undefined> {
  const written = route.body && resourceAt(route.path, call.resources);
  return (
    (await activationRefusal(call, route)) ??
    (await routeRefusal(call, route)) ??
    (written && additionRefusal(written.type, call.body))
  );
}

/** Deleting or restoring an object also ends or renews its memberships, which nobody asked for. */
function movesWholeObject({ method, path }: GraphRoute): boolean {
  const isDeletion = method === 'DELETE' && /^\w+\/\{id\}$/.test(path);
  return isDeletion || path.endsWith('/restore') || path.startsWith('directory/deletedItems');
}

/** Applies the rules that go by what a request changes, whichever route it takes to that. */
export async function strictEventRefusal(
  state: StateReader,
  event: NewEvent,
  route: GraphRoute,
  { granted, byRole }: Simulated,
): Promise<Error | undefined> {
  const isMembership = event.type === 'MemberAdded' || event.type === 'MemberRemoved';
  if (isMembership && movesWholeObject(route)) return undefined;
  const group = event.objecttype === 'group' ? await state.find(event.subject, 'group') : undefined;
  const memberGroup = isMembership ? await state.find(event.data.id, 'group') : undefined;
  return writeRefusal({ event, group, memberGroup, granted, byRole });
}
