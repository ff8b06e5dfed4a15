import {
  hasSecondFactor,
  methodsOf,
  usablePassOf,
  type AuthenticationMethod,
  type Permission,
  type User,
} from '#domain';
import { RegistrationDetailsResponse } from '#schema';
import { cursorAfter, type Cursor, type Query } from '#storage';
import { directoryRolesOf } from '../../core/callers/privileges.js';
import type { Call } from '../../graph/call.js';
import { passes } from '../../graph/filter-match.js';
import { propertiesTestedBy, readFilter } from '../../graph/filters.js';
import { objectAt } from '../../graph/object-lookup.js';
import { nextLink, readCursor } from '../../graph/page-links.js';
import { ListObjects } from '../../graph/queries.js';
import { pageSize, unsupportedQuery, wantsCount } from '../../graph/query-options.js';
import { collectionSchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { selectable, selector } from '../../graph/selector.js';
import { USERS } from '../users/user.resource.js';

const PATH = 'reports/authenticationMethods/userRegistrationDetails';
const TYPE = 'userRegistrationDetails';
const READ: readonly Permission[] = ['AuditLog.Read.All', 'UserAuthenticationMethod.Read.All'];

const FILTERABLE = {
  userPrincipalName: 'string',
  userDisplayName: 'string',
  userType: 'string',
  isAdmin: 'boolean',
  isMfaRegistered: 'boolean',
  isMfaCapable: 'boolean',
  isPasswordlessCapable: 'boolean',
} as const;

const ENABLED_USERS: Query = {
  types: ['user'],
  filter: { kind: 'eq', property: 'accountEnabled', value: true },
  orderBy: { property: 'userPrincipalName', descending: false },
  limit: 250,
};

/** Finding a user's roles costs reads of its own, so a page ends after this many, full or not. */
const MOST_ROLE_LOOKUPS = 2_000;

type Row = RegistrationDetailsResponse;

function nameOf(method: AuthenticationMethod): Row['methodsRegistered'][number] {
  if (method.kind === 'passkey') return method.isSynced ? 'passKeySynced' : 'passKeyDeviceBound';
  return method.kind === 'totp' ? 'softwareOneTimePasscode' : 'temporaryAccessPass';
}

function factsOf(user: User, now: number): Omit<Row, 'isAdmin'> {
  const methods = [methodsOf(user, 'totp', 'passkey'), usablePassOf(user, now) ?? []].flat();
  return {
    id: user.id,
    userPrincipalName: user.userPrincipalName,
    userDisplayName: user.displayName ?? null,
    userType: user.userType === 'Guest' ? 'guest' : 'member',
    isMfaRegistered: hasSecondFactor(user),
    isMfaCapable: hasSecondFactor(user),
    isPasswordlessCapable: methodsOf(user, 'passkey').length > 0,
    methodsRegistered: [...new Set(methods.map(nameOf))],
  };
}

async function rowOf(call: Call, user: User): Promise<Row> {
  const isAdmin = (await directoryRolesOf(call.state, user.id)).length > 0;
  return { ...factsOf(user, call.services.clock.now()), isAdmin };
}

/** Holds one batch at a time, however large the tenant is. */
async function* usersAfter(call: Call, start: Cursor | undefined): AsyncGenerator<User> {
  let after = start;
  do {
    await call.budget.pause();
    const query = { ...ENABLED_USERS, after };
    const batch = await call.services.queries.execute(new ListObjects(call.tenantId, query));
    yield* batch.objects as User[];
    after = batch.next;
  } while (after);
}

async function page(call: Call): Promise<object> {
  const filter = readFilter(call, FILTERABLE);
  const needsRoles = filter && propertiesTestedBy(filter).includes('isAdmin');
  const size = pageSize(call.options.get('$top'));
  const select = selector(call, TYPE, RegistrationDetailsResponse);
  const now = call.services.clock.now();
  const value: object[] = [];
  let lookups = 0;
  let last: User | undefined;
  for await (const user of usersAfter(call, readCursor(call, [PATH]))) {
    if (filter && !needsRoles && !passes(filter, factsOf(user, now))) continue;
    if (last && (value.length === size || lookups === MOST_ROLE_LOOKUPS)) {
      const onward = nextLink(call, [PATH], cursorAfter(ENABLED_USERS, last));
      return { '@odata.nextLink': onward, value };
    }
    await call.budget.pause();
    const row = await rowOf(call, user);
    if (!filter || passes(filter, row)) value.push(select(row));
    [last, lookups] = [user, lookups + 1];
  }
  return { value };
}

async function count(call: Call): Promise<number> {
  const filter = readFilter(call, FILTERABLE);
  if (filter && propertiesTestedBy(filter).includes('isAdmin')) {
    throw unsupportedQuery("A count cannot be filtered by 'isAdmin'. List the users instead.");
  }
  const now = call.services.clock.now();
  let total = 0;
  for await (const user of usersAfter(call, undefined)) {
    if (!filter || passes(filter, factsOf(user, now))) total++;
  }
  return total;
}

export const REGISTRATION_REPORT_ROUTES: GraphRoute[] = [
  {
    method: 'GET',
    path: PATH,
    permissions: READ,
    summary: 'List which methods each enabled user has',
    options: ['$select', '$filter', '$count', '$top', '$skiptoken'],
    response: collectionSchema(selectable(RegistrationDetailsResponse)),
    handle: async (call) => {
      const total = wantsCount(call.options) ? await count(call) : undefined;
      return call.inContext(PATH, { '@odata.count': total, ...(await page(call)) });
    },
  },
  {
    method: 'GET',
    path: `${PATH}/$count`,
    permissions: READ,
    summary: 'Count the enabled users, by the methods that they have',
    options: ['$filter'],
    response: { type: 'integer' },
    handle: count,
  },
  {
    method: 'GET',
    path: `${PATH}/{id}`,
    permissions: READ,
    summary: 'Read which methods one user has',
    options: ['$select'],
    response: selectable(RegistrationDetailsResponse),
    handle: async (call) => {
      const select = selector(call, TYPE, RegistrationDetailsResponse);
      const row = await rowOf(call, await objectAt(call, USERS));
      return call.inContext(`${PATH}/$entity`, select(row));
    },
  },
];
