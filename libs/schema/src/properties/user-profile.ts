import { EXTENSION_ATTRIBUTES } from '#domain';
import {
  described,
  flag,
  integer,
  list,
  oneOf,
  refine,
  text,
  type Field,
} from '../input/fields.js';
import { plainDateTime } from '../input/formats.js';
import { constant, neutral, noEffect } from '../input/inert.js';
import { complex, filled, partial } from '../input/shapes.js';
import { schema } from '../json-schema.js';
import { PROVISIONING_ERRORS } from './person.js';
import { SignInActivityResponse } from './sign-in-activity.js';

const { string, guid, boolean, time, anyObject, array, object, orNull } = schema;

const topics = noEffect(list(text(128), 25));

const PASSWORD_POLICIES = ['None', 'DisablePasswordExpiration', 'DisableStrongPassword'];

const passwordPolicies = refine(
  text(64),
  `any of ${PASSWORD_POLICIES.join(', ')}, with commas between them`,
  (value) =>
    value.split(',').every((name) => PASSWORD_POLICIES.includes(name.trim())) ? value : undefined,
);

const extensionAttributes: Record<string, Field<string>> = Object.fromEntries(
  EXTENSION_ATTRIBUTES.map((name) => [name, text(1024)]),
);

/** A request changes only the attributes that it names. */
const onPremisesExtensionAttributes: Field<Record<string, string | null | undefined>> = {
  ...partial(extensionAttributes),
  show: (stored) => filled(extensionAttributes, stored),
};

const identity = object({ signInType: string, issuer: string, issuerAssignedId: string });

const licenseAssignmentState = object({
  skuId: guid,
  disabledPlans: array(guid),
  assignedByGroup: orNull(guid),
  state: string,
  error: string,
  lastUpdatedDateTime: orNull(time),
});

/** The properties of a user that sign-in makes no use of. */
export const USER_PROFILE = {
  aboutMe: noEffect(text(4096)),
  ageGroup: noEffect(oneOf('Minor', 'NotAdult', 'Adult')),
  authorizationInfo: noEffect(complex({ certificateUserIds: list(text(1024), 10) })),
  birthday: noEffect(plainDateTime),
  consentProvidedForMinor: noEffect(oneOf('Granted', 'Denied', 'NotRequired')),
  deviceEnrollmentLimit: noEffect(integer(0, 1000)),
  employeeHireDate: noEffect(plainDateTime),
  employeeLeaveDateTime: noEffect(plainDateTime),
  employeeOrgData: noEffect(complex({ costCenter: text(64), division: text(64) })),
  faxNumber: noEffect(text(64)),
  hireDate: noEffect(plainDateTime),
  interests: topics,
  isResourceAccount: noEffect(flag),
  mySite: noEffect(text(2048)),
  onPremisesExtensionAttributes: noEffect(onPremisesExtensionAttributes),
  passwordPolicies: noEffect(passwordPolicies),
  pastProjects: topics,
  preferredDataLocation: noEffect(text(64)),
  preferredName: noEffect(text(256)),
  responsibilities: topics,
  schools: topics,
  showInAddressList: noEffect(flag),
  skills: topics,

  customSecurityAttributes: neutral(anyObject, null, 'custom security attributes'),
  mailboxSettings: neutral(anyObject, null, 'mailboxes'),

  identities: described(array(identity)),
  legalAgeGroupClassification: described(string),
  licenseAssignmentStates: described(array(licenseAssignmentState)),
  securityIdentifier: described(string),

  ...PROVISIONING_ERRORS,
  assignedPlans: constant(array(anyObject)),
  creationType: constant(string),
  externalUserState: constant(string),
  externalUserStateChangeDateTime: constant(time),
  imAddresses: constant(array(string)),
  identityParentId: constant(string),
  isManagementRestricted: constant(boolean),
  onPremisesDomainName: constant(string),
  onPremisesSecurityIdentifier: constant(string),
  onPremisesUserPrincipalName: constant(string),
  print: constant(anyObject),
  provisionedPlans: constant(array(anyObject)),
  signInActivity: described(orNull(SignInActivityResponse)),
};
