import { expect, it } from 'vitest';
import { MANAGER_PATH } from '../mappings/defaults.js';
import { parsePath, type Json, type ScimValue } from '../paths/path.js';
import { ENTERPRISE_SCHEMA, ENTRA_GROUP_SCHEMA, GROUP_SCHEMA, USER_SCHEMA } from '../paths/urns.js';
import { attributeOperations, memberOperations } from './patch.js';
import { creationBody, differencesFrom, filterFor } from './requests.js';

type Values = Record<string, ScimValue | undefined>;

const MAIL = 'emails[type eq "work"].value';
const CITY = 'addresses[type eq "work"].locality';
const DEPARTMENT = `${ENTERPRISE_SCHEMA}:department`;

const wanted = (values: Values) =>
  Object.entries(values).map(([path, value]) => ({ path: parsePath(path), value }));

it.each<[string, Json, Values, object[], object[]]>([
  [
    'a disabling',
    { active: true },
    { active: false },
    [{ op: 'replace', path: 'active', value: false }],
    [{ op: 'Replace', path: 'active', value: 'False' }],
  ],
  [
    'a first value',
    {},
    { title: 'A' },
    [{ op: 'add', path: 'title', value: 'A' }],
    [{ op: 'Add', path: 'title', value: 'A' }],
  ],
  [
    'a cleared value',
    { title: 'A' },
    { title: undefined },
    [{ op: 'remove', path: 'title' }],
    [{ op: 'Remove', path: 'title' }],
  ],
  [
    'several new values',
    {
      name: { givenName: 'A', familyName: 'Stays' },
      emails: [{ type: 'work', value: 'a@corp.test' }],
      [ENTERPRISE_SCHEMA]: { department: 'A' },
    },
    { 'name.givenName': 'B', 'name.familyName': 'Stays', [DEPARTMENT]: 'B', [MAIL]: 'b@corp.test' },
    [
      { op: 'replace', value: { 'name.givenName': 'B', [DEPARTMENT]: 'B' } },
      { op: 'replace', path: MAIL, value: 'b@corp.test' },
    ],
    [
      { op: 'Replace', path: 'name.givenName', value: 'B' },
      { op: 'Replace', path: DEPARTMENT, value: 'B' },
      { op: 'Replace', path: MAIL, value: 'b@corp.test' },
    ],
  ],
  [
    'an entry that the target lacks',
    { emails: [{ type: 'home', value: 'a@home.test' }] },
    { [MAIL]: 'a@corp.test' },
    [{ op: 'add', path: 'emails', value: [{ type: 'work', primary: true, value: 'a@corp.test' }] }],
    [{ op: 'Add', path: MAIL, value: 'a@corp.test' }],
  ],
  [
    "an entry's last value, cleared",
    { emails: [{ type: 'work', primary: true, value: 'a@corp.test' }] },
    { [MAIL]: undefined },
    [{ op: 'remove', path: 'emails[type eq "work"]' }],
    [{ op: 'Remove', path: MAIL }],
  ],
  [
    "one of an entry's values, cleared",
    { addresses: [{ type: 'work', locality: 'Exampleton', country: 'NZ' }] },
    { [CITY]: undefined },
    [{ op: 'remove', path: CITY }],
    [{ op: 'Remove', path: CITY }],
  ],
  [
    'another manager',
    { [ENTERPRISE_SCHEMA]: { manager: { value: '1' } } },
    { [MANAGER_PATH]: '2' },
    [{ op: 'replace', path: MANAGER_PATH, value: { value: '2' } }],
    [{ op: 'Replace', path: MANAGER_PATH, value: '2' }],
  ],
  [
    'what only looks different',
    { USERNAME: 'ada@corp.test', active: 'True', title: '', [ENTERPRISE_SCHEMA]: { manager: '1' } },
    { userName: 'Ada@corp.test', active: true, title: undefined, [MANAGER_PATH]: '1' },
    [],
    [],
  ],
])('patches %s', (_what, resource, values, standard, entra) => {
  const differences = differencesFrom(resource, wanted(values));
  expect(attributeOperations(resource, differences, 'standard')).toEqual(standard);
  expect(attributeOperations(resource, differences, 'entra')).toEqual(entra);
});

it('leaves alone what is sent only on creation', () => {
  const title = { path: parsePath('title'), value: 'A', onlyOnCreation: true as const };
  expect(differencesFrom({ title: 'B' }, [title])).toEqual([]);
});

it.each([
  ['add', 'standard', [{ op: 'add', path: 'members', value: [{ value: 'a"b' }] }]],
  ['add', 'entra', [{ op: 'Add', path: 'members', value: [{ value: 'a"b' }] }]],
  ['remove', 'standard', [{ op: 'remove', path: 'members[value eq "a\\"b"]' }]],
  ['remove', 'entra', [{ op: 'Remove', path: 'members', value: [{ value: 'a"b' }] }]],
] as const)('can %s a member in the %s dialect', (change, dialect, operations) => {
  expect(memberOperations(change, ['a"b'], dialect)).toEqual(operations);
});

it('keeps a name as text in a filter', () => {
  const filter = filterFor({ path: parsePath('displayName'), value: 'a" or id pr \\' });
  expect(filter).toBe('displayName eq "a\\" or id pr \\\\"');
});

it('creates a user from the values that it has', () => {
  const values = {
    userName: 'ada',
    title: undefined,
    'name.givenName': 'Ada',
    [MAIL]: 'a@corp.test',
    [MANAGER_PATH]: '1',
  };
  const body = {
    schemas: [USER_SCHEMA, ENTERPRISE_SCHEMA],
    userName: 'ada',
    name: { givenName: 'Ada' },
    emails: [{ type: 'work', primary: true, value: 'a@corp.test' }],
    [ENTERPRISE_SCHEMA]: { manager: { value: '1' } },
    meta: { resourceType: 'User' },
  };
  expect(creationBody('user', wanted(values), 'standard')).toEqual(body);
  expect(creationBody('user', wanted(values), 'entra')).toEqual({ ...body, roles: [] });
});

it.each([
  ['standard', [GROUP_SCHEMA]],
  ['entra', [GROUP_SCHEMA, ENTRA_GROUP_SCHEMA]],
] as const)('creates an empty group in the %s dialect', (dialect, schemas) => {
  const body = creationBody('group', wanted({ displayName: 'Team' }), dialect);
  expect(body).toEqual({ schemas, displayName: 'Team', meta: { resourceType: 'Group' } });
});
