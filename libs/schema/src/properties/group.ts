import { DYNAMIC_MEMBERSHIP, LONGEST_RULE, parseRule } from '#domain';
import {
  createOnly,
  described,
  emptyIsNull,
  flag,
  integer,
  list,
  oneOf,
  required,
  selectedOnly,
  text,
  type Field,
} from '../input/fields.js';
import { constant, neutral, noEffect, withDefault } from '../input/inert.js';
import { schema } from '../json-schema.js';
import { DIRECTORY_OBJECT } from './directory-object.js';
import { languageTag, mailNickname, PROVISIONING_ERRORS, SYNCED } from './person.js';
import { references } from './reference.js';
import { RuleStatusResponse } from './rule-status.js';

const { string, boolean, time, anyObject, array } = schema;

const mailSetting = selectedOnly(noEffect(withDefault(flag, false)));

/** The properties of a group that sign-in makes no use of. */
const GROUP_PROFILE = {
  allowExternalSenders: mailSetting,
  autoSubscribeNewMembers: mailSetting,
  classification: noEffect(text(256)),
  hideFromAddressLists: mailSetting,
  hideFromOutlookClients: mailSetting,
  isSubscribedByMail: selectedOnly(noEffect(withDefault(flag, true))),
  preferredDataLocation: noEffect(text(64)),
  preferredLanguage: noEffect(languageTag),
  resourceBehaviorOptions: noEffect(list(text(64), 20)),
  resourceProvisioningOptions: noEffect(list(text(64), 20)),
  theme: noEffect(oneOf('Teal', 'Purple', 'Green', 'Blue', 'Pink', 'Orange', 'Red')),
  unseenCount: selectedOnly(noEffect(integer(0, 2 ** 31 - 1))),

  assignedLabels: selectedOnly(neutral(array(anyObject), [], 'sensitivity labels')),

  renewedDateTime: described(time),
  securityIdentifier: described(string),

  ...PROVISIONING_ERRORS,
  assignedLicenses: selectedOnly(constant(array(anyObject))),
  expirationDateTime: constant(time),
  hasMembersWithLicenseErrors: selectedOnly(constant(boolean, false)),
  isArchived: selectedOnly(constant(boolean)),
  isManagementRestricted: selectedOnly(constant(boolean)),
  licenseProcessingState: selectedOnly(constant(anyObject)),
  onPremisesDomainName: constant(string),
  onPremisesNetBiosName: constant(string),
  onPremisesSecurityIdentifier: constant(string),

  // Microsoft's newest SDKs have these, so a script may select them.
  accessType: selectedOnly(constant(string)),
  infoCatalogs: selectedOnly(constant(array(string))),
  isFavorite: selectedOnly(constant(boolean)),
  onPremisesExtensionAttributes: selectedOnly(constant(anyObject)),
  organizationId: selectedOnly(constant(string)),
  unseenConversationsCount: selectedOnly(constant(schema.integer)),
  unseenMessagesCount: selectedOnly(constant(schema.integer)),
  welcomeMessageEnabled: selectedOnly(constant(boolean)),
};

const ruleText = text(LONGEST_RULE);

export const membershipRule: Field<string> = {
  schema: { ...ruleText.schema, examples: ['user.department -eq "Sales"'] },
  read(value, property) {
    const rule = ruleText.read(value, property);
    parseRule(rule);
    return rule;
  },
};

export const GROUP_PROPERTIES = {
  ...DIRECTORY_OBJECT,
  ...SYNCED,
  displayName: required(text(256)),
  description: text(1024),
  mail: described(schema.string),
  mailEnabled: required(flag),
  mailNickname: required(mailNickname),
  securityEnabled: required(flag),
  groupTypes: list(oneOf('Unified', DYNAMIC_MEMBERSHIP), 2),
  membershipRule: emptyIsNull(membershipRule),
  membershipRuleProcessingState: emptyIsNull(oneOf('On', 'Paused')),
  membershipRuleProcessingStatus: selectedOnly(described(RuleStatusResponse)),
  isAssignableToRole: createOnly(flag),
  uniqueName: text(256),
  visibility: oneOf('Public', 'Private'),
  ...GROUP_PROFILE,
  'members@odata.bind': references,
  'owners@odata.bind': references,
};
