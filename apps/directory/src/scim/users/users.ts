import type { User } from '#domain';
import { USERS } from '../../resources/users/user.resource.js';
import { WRITE_USERS } from '../../resources/users/user.routes.js';
import type { ScimCall } from '../engine/scim-call.js';
import { locationOf, type ScimResource } from '../engine/scim-resource.js';
import type { Values } from '../protocol/attribute.js';
import { indexOn, type Index } from '../protocol/store-filter.js';
import { readValues } from '../protocol/values.js';
import { managerIdOf, withManager } from './manager.js';
import { valuesOfUser } from './user-values.js';
import { ChangeScimUser, CreateScimUser } from './user.commands.js';
import { ENTERPRISE, USER_SCHEMA } from './user.schema.js';

const USER_NAME: Index = {
  on: (test) => ({
    kind: 'or',
    operands: [
      {
        kind: 'and',
        operands: [test('scimUserName'), { kind: 'ne', property: 'scimUserName', value: null }],
      },
      {
        kind: 'and',
        operands: [
          test('userPrincipalName'),
          { kind: 'eq', property: 'scimUserName', value: null },
        ],
      },
    ],
  }),
};

const EMAILS: Index = {
  isWider: true,
  on: (test) => ({
    kind: 'or',
    operands: [test('mail'), { kind: 'any', property: 'scimEmails', predicate: test('') }],
  }),
};

async function valuesOf(call: ScimCall, user: User, needsManager: boolean): Promise<Values> {
  const values = valuesOfUser(user);
  const id = needsManager && (await managerIdOf(call.state, user.id));
  return id ? withManager(values, { value: id, $ref: locationOf(call, SCIM_USERS, id) }) : values;
}

export const SCIM_USERS: ScimResource<User> = {
  type: 'user',
  endpoint: 'Users',
  schema: USER_SCHEMA,
  read: USERS.read,
  write: WRITE_USERS,
  mostOperations: 100,
  indexes: new Map([
    ['id', indexOn('id')],
    ['externalId', indexOn('scimExternalId')],
    ['meta.created', indexOn('createdDateTime')],
    ['userName', USER_NAME],
    ['active', indexOn('accountEnabled')],
    ['displayName', { ...indexOn('displayName'), isWider: true }],
    ['name.givenName', indexOn('givenName')],
    ['name.familyName', indexOn('surname')],
    ['title', indexOn('jobTitle')],
    ['userType', indexOn('employeeType')],
    ['emails.value', EMAILS],
    [`${ENTERPRISE}.employeeNumber`, indexOn('employeeId')],
    [`${ENTERPRISE}.organization`, indexOn('companyName')],
    [`${ENTERPRISE}.department`, indexOn('department')],
  ]),
  values: (call, user, selection) => valuesOf(call, user, selection.includes(ENTERPRISE)),
  valuesToTest: (call, user, tests) =>
    valuesOf(
      call,
      user,
      tests.some(({ steps }) => steps[0]?.name === ENTERPRISE),
    ),
  create: (call, id, body) =>
    call.execute(CreateScimUser, { id, values: readValues(USER_SCHEMA.all, body) }),
  replace: (call, id, body) =>
    call.execute(ChangeScimUser, { id, values: readValues(USER_SCHEMA.all, body) }),
  patch: (call, id, operations) => call.execute(ChangeScimUser, { id, operations }),
};
