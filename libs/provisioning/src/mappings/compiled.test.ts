import { expect, it } from 'vitest';
import { FLOW_TYPES, type AttributeMapping, type User } from '#domain';
import { compileMapping, wantedFor } from './compiled.js';
import { DEFAULT_MAPPINGS, MANAGER_PATH } from './defaults.js';
import { readSchema, showSchema } from './graph-schema.js';

const NAME = { source: '[userPrincipalName]', target: 'userName', matchingPriority: 1 };
const ACTIVE = { source: 'Not([IsSoftDeleted])', target: 'active' };
const ADA = { objectType: 'user', userPrincipalName: 'ada@corp.test', accountEnabled: true };

const compile = (attributes: readonly AttributeMapping[]) =>
  compileMapping('user', { enabled: true, flowTypes: FLOW_TYPES, attributes });
const also = (...others: Partial<AttributeMapping>[]) => [
  ...[NAME, ACTIVE],
  ...others.map((other) => ({ source: '[city]', target: 'title', ...other })),
];

function valuesOf(attributes: readonly AttributeMapping[], properties: object) {
  const wanted = wantedFor(compile(attributes), { ...ADA, ...properties } as User);
  return Object.fromEntries(wanted.map(({ path, value }) => [path.text.split(':').at(-1), value]));
}

it.each([
  [{}, { userName: 'ada@corp.test', active: true, title: undefined }],
  [{ accountEnabled: false }, { active: false }],
  [
    { mailNickname: 'ada', surname: 'Example' },
    { externalId: 'ada', 'name.familyName': 'Example' },
  ],
  [{ mail: 'a@home.test' }, { 'emails[type eq "work"].value': 'a@home.test' }],
  [{ businessPhones: ['1', '2'] }, { 'phoneNumbers[type eq "work"].value': '1' }],
  [{ faxNumber: '3' }, { 'phoneNumbers[type eq "fax"].value': '3' }],
  [{ state: 'Otago' }, { 'addresses[type eq "work"].region': 'Otago' }],
  [
    { employeeId: '7', department: 'Sales' },
    { employeeNumber: '7', department: 'Sales' },
  ],
])('by default, maps %j to %j', (properties, values) => {
  expect(valuesOf(DEFAULT_MAPPINGS.user.attributes, properties)).toMatchObject(values);
});

it.each([
  ['a default for no value', also({ defaultValue: 'None' }), {}, { title: 'None' }],
  [
    'a value before its default',
    also({ defaultValue: 'None' }),
    { city: 'Here' },
    { title: 'Here' },
  ],
  ['a source in any case', also({ source: '[CITY]' }), { city: 'Here' }, { title: 'Here' }],
  [
    'an inactive account for an enabled user',
    [NAME, { ...ACTIVE, source: '"False"' }],
    {},
    { active: false },
  ],
  [
    'no active account for a disabled user',
    [NAME, { ...ACTIVE, source: '"True"' }],
    { accountEnabled: false },
    { active: false },
  ],
])('gives %s', (_what, attributes, properties, values) => {
  expect(valuesOf(attributes, properties)).toMatchObject(values);
});

it.each([
  [/no attribute \[sealedPasswordHash\]/, also({ source: 'ToLower([sealedPasswordHash])' })],
  [/no attribute \[constructor\]/, also({ source: '[constructor]' })],
  [/must have a form such as/, also({ target: '__proto__.x' })],
  [/must have a form such as/, also({ target: 'emails[type eq "work"]' })],
  [/id cannot be mapped/, also({ target: 'id' })],
  [
    /Password cannot be mapped/,
    also({ target: 'urn:ietf:params:scim:schemas:core:2.0:User:Password' }),
  ],
  [/TITLE is mapped twice/, also({}, { target: 'TITLE' })],
  [/mapped twice/, also({ target: 'name' }, { target: 'name.givenName' })],
  [/only from \[manager\]/, also({ target: MANAGER_PATH })],
  [/many could share/, also({ source: '"same"', matchingPriority: 2 })],
  [/many could share/, also({ defaultValue: 'same', matchingPriority: 2 })],
  [/active must always apply/, [NAME, { ...ACTIVE, onlyOnCreation: true as const }]],
  [/needs a mapping to active/, [NAME]],
  [/needs a mapping with a matchingPriority/, [{ ...NAME, matchingPriority: undefined }, ACTIVE]],
])('refuses mappings with %s', (message, attributes) => {
  expect(() => compile(attributes)).toThrow(message);
});

it('reads back the schema that it shows', () => {
  const attributes = also(
    { source: '"Staff"', onlyOnCreation: true },
    { target: 'locale', defaultValue: 'en' },
  );
  const mappings = { ...DEFAULT_MAPPINGS, user: { ...DEFAULT_MAPPINGS.user, attributes } };
  const [rule] = showSchema('job', mappings).synchronizationRules;
  const objectMappings = rule!.objectMappings.map((each) => ({ ...each, flowTypes: undefined }));
  expect(readSchema({ synchronizationRules: [{ objectMappings }] } as never)).toEqual(mappings);
});
