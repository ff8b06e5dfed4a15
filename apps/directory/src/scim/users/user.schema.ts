import { attribute, resourceSchema, type Attribute } from '../protocol/attribute.js';

export const ENTERPRISE = 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User';

function texts(descriptions: Readonly<Record<string, string>>): Attribute[] {
  return Object.entries(descriptions).map(([name, description]) => attribute(name, description));
}

function labels(canonicalValues?: readonly string[]): Attribute[] {
  return [
    attribute('type', 'What the item is for.', { canonicalValues }),
    attribute('primary', 'Whether this is the preferred item.', { type: 'boolean' }),
  ];
}

function list(
  name: string,
  description: string,
  types?: readonly string[],
  value?: Partial<Attribute>,
): Attribute {
  const subAttributes = [
    attribute('value', 'The item itself.', value),
    attribute('display', 'A name for the item.'),
    ...labels(types),
  ];
  return attribute(name, description, { multiValued: true, subAttributes });
}

const PLACES = ['work', 'home', 'other'];
const LINK = { type: 'reference', referenceTypes: ['external'] } as const;

export const USER_SCHEMA = resourceSchema(
  {
    id: 'urn:ietf:params:scim:schemas:core:2.0:User',
    name: 'User',
    description: 'A user of the directory.',
    attributes: [
      attribute('userName', 'In a verified domain, this is the name to sign in with.', {
        required: true,
        uniqueness: 'server',
      }),
      attribute('name', "The parts of the user's name.", {
        subAttributes: texts({
          formatted: 'The whole name.',
          familyName: 'The surname.',
          givenName: 'The given name.',
          middleName: 'Any middle names.',
          honorificPrefix: 'A title before the name.',
          honorificSuffix: 'A title after the name.',
        }),
      }),
      ...texts({
        displayName: 'The name that people see.',
        nickName: 'An informal name.',
        title: 'The job title.',
        userType: 'The kind of employment.',
        preferredLanguage: 'A language tag.',
        locale: 'A tag for the formats of dates and numbers.',
        timezone: 'The name of a time zone.',
      }),
      attribute('profileUrl', 'A page about the user.', LINK),
      attribute('active', 'Whether the user may sign in.', { type: 'boolean' }),
      list('emails', 'Mail addresses.', PLACES),
      list('phoneNumbers', 'Telephone numbers.', [...PLACES, 'mobile', 'fax', 'pager']),
      attribute('addresses', 'Postal addresses.', {
        multiValued: true,
        subAttributes: [
          ...texts({
            formatted: 'The whole address.',
            streetAddress: 'The street and number.',
            locality: 'The city.',
            region: 'The state or region.',
            postalCode: 'The postal code.',
            country: 'The country.',
          }),
          ...labels(PLACES),
        ],
      }),
      list('ims', 'Addresses for instant messages.'),
      list(
        'photos',
        'The URLs of pictures, which are never fetched.',
        ['photo', 'thumbnail'],
        LINK,
      ),
      list('entitlements', 'These are only stored, and grant nothing.'),
      list('roles', 'These are only stored, and grant nothing.'),
      list('x509Certificates', 'These are only stored, and sign nobody in.', undefined, {
        type: 'binary',
        caseExact: true,
      }),
    ],
  },
  {
    id: ENTERPRISE,
    name: 'EnterpriseUser',
    description: "A user's place in their organisation.",
    attributes: [
      ...texts({
        employeeNumber: "The employer's number for the user.",
        costCenter: 'The cost centre.',
        organization: 'The company.',
        division: 'The division.',
        department: 'The department.',
      }),
      attribute('manager', 'Whom the user reports to.', {
        subAttributes: [
          attribute('value', "The manager's id."),
          attribute('$ref', "The manager's URL.", { type: 'reference', referenceTypes: ['User'] }),
        ],
      }),
    ],
  },
);
