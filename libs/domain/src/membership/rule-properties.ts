import type { User } from '../model/people.js';
import { EXTENSION_ATTRIBUTES } from '../model/profiles.js';
import { ruleError, type Word } from './rule-words.js';

export type PropertyValue = string | boolean | readonly string[] | null | undefined;

export interface RuleProperty {
  readonly name: string;
  readonly type: 'text' | 'flag' | 'time' | 'list';
  readonly read: (user: User) => PropertyValue;
}

/** What users may change of their own. No rule may name these, or users could choose their groups. */
export const OWN_TO_CHANGE: readonly string[] = [
  'businessPhones',
  'mobilePhone',
  'preferredLanguage',
];

type Stored = { [Key in keyof User]-?: User[Key] extends PropertyValue ? Key : never }[keyof User];

function stored(type: RuleProperty['type'], key: Stored, name: string = key): RuleProperty {
  return { name, type, read: (user) => user[key] };
}

const TEXTS = [
  'city',
  'companyName',
  'country',
  'department',
  'displayName',
  'employeeId',
  'employeeType',
  'givenName',
  'jobTitle',
  'mail',
  'mailNickname',
  'officeLocation',
  'onPremisesDistinguishedName',
  'onPremisesSamAccountName',
  'passwordPolicies',
  'postalCode',
  'state',
  'streetAddress',
  'surname',
  'usageLocation',
  'userPrincipalName',
  'userType',
] as const;

export const RULE_PROPERTIES: readonly RuleProperty[] = [
  ...TEXTS.map((key) => stored('text', key)),
  stored('text', 'id', 'objectId'),
  stored('text', 'faxNumber', 'facsimileTelephoneNumber'),
  stored('text', 'officeLocation', 'physicalDeliveryOfficeName'),
  stored('flag', 'accountEnabled'),
  stored('flag', 'onPremisesSyncEnabled', 'dirSyncEnabled'),
  stored('time', 'employeeHireDate'),
  stored('list', 'otherMails'),
  stored('list', 'proxyAddresses'),
  ...EXTENSION_ATTRIBUTES.map((name): RuleProperty => ({
    name,
    type: 'text',
    read: (user) => user.onPremisesExtensionAttributes?.[name],
  })),
];

const SELF_CHOSEN = [...OWN_TO_CHANGE, 'mobile', 'telephoneNumber'].join('|');

const REFUSED: readonly (readonly [RegExp, string])[] = [
  [
    new RegExp(`^user\\.(${SELF_CHOSEN})$`, 'i'),
    'users can change it themselves, and so could choose to join',
  ],
  [/^device\./i, 'Tenantry has no devices'],
  [/^user\.memberOf$/i, 'make the other group a member of an ordinary group instead'],
  [/^user\.extension_/i, 'use extensionAttribute1 to extensionAttribute15 instead'],
  [
    /^user\.(assignedPlans|sipProxyAddress|onPremisesSecurityIdentifier)$/i,
    'no user has a value for it here',
  ],
];

export function propertyNamed(word: Word): RuleProperty {
  const wanted = word.kind === 'bare' ? word.value.toLowerCase() : '';
  const property = RULE_PROPERTIES.find(({ name }) => `user.${name.toLowerCase()}` === wanted);
  if (property) return property;
  const reason = REFUSED.find(([form]) => form.test(wanted))?.[1];
  if (reason) throw ruleError(word, `a rule cannot use ${word.value}: ${reason}`);
  if (wanted.startsWith('user.')) throw ruleError(word, `${word.value} is not a known property`);
  throw ruleError(word, 'expected a property, such as user.department');
}
