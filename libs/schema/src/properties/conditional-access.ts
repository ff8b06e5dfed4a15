import { isObject } from 'class-validator';
import {
  CLIENT_APP_TYPES,
  isGuid,
  MOST_POLICY_ENTRIES,
  POLICY_STATES,
  REGISTER_SECURITY_INFO,
} from '#domain';
import {
  badValue,
  described,
  emptyIsNull,
  flag,
  integer,
  list,
  notNull,
  oneOf,
  required,
  text,
  type Changes,
  type Field,
  type Shape,
} from '../input/fields.js';
import { constant, neutral } from '../input/inert.js';
import { filled, partial } from '../input/shapes.js';
import { schema } from '../json-schema.js';

const { string, boolean, time, anyObject, array } = schema;

/** One of Graph's words, or an id if those are allowed. A refusal names the value that was given. */
function word<const Word extends string>(words: readonly Word[], orId = false): Field<Word> {
  const allowed = [...(orId ? ['an id'] : []), ...words].join(', ');
  return {
    schema: {
      type: 'string',
      ...(orId ? { description: `One of: ${allowed}.` } : { enum: words }),
    },
    read(value, property) {
      const given = text(256).read(value, property);
      const lower = given.toLowerCase();
      const known = words.find((each) => each.toLowerCase() === lower);
      if (known) return known;
      if (orId && isGuid(lower)) return lower as Word;
      throw badValue(property, `'${given}' is not supported. It must be one of: ${allowed}`);
    },
  };
}

/** SDKs send null for a list that they have not set. */
function entries<Item>(item: Field<Item>): Field<Item[]> {
  const { notNull, ...nullable } = list(item, MOST_POLICY_ENTRIES);
  return nullable;
}

const ids = (...words: readonly string[]): Field<string[]> => entries(word(words, true));

/** A nested object, of which a request may change a part and a response shows the whole. */
function part<S extends Shape>(shape: S): Field<Changes<S>> {
  return { ...partial(shape), show: (stored) => stored && filled(shape, stored) };
}

type Lacking<Value> = Field<Value> & { inert: 'neutral' };
const noObject = (feature: string): Lacking<object> => neutral(anyObject, null, feature);
const noList = (feature: string): Lacking<readonly string[]> => neutral(array(string), [], feature);

/** Terraform's provider also sends a session control that it does not use as one that is off. */
function noControl(feature: string): Lacking<object> {
  const field = noObject(feature);
  const isOff = (value: unknown): boolean =>
    isObject(value) && 'isEnabled' in value && value.isEnabled === false;
  return { ...field, read: (value, property) => field.read(isOff(value) ? {} : value, property) };
}

const EXTERNAL_USERS = 'kinds of external user. Put GuestsOrExternalUsers among the users';
const RISK = 'measure of risk';

const POLICY_USERS = {
  includeUsers: ids('All', 'None', 'GuestsOrExternalUsers'),
  excludeUsers: ids('GuestsOrExternalUsers'),
  includeGroups: ids(),
  excludeGroups: ids(),
  includeRoles: ids(),
  excludeRoles: ids(),
  includeGuestsOrExternalUsers: noObject(EXTERNAL_USERS),
  excludeGuestsOrExternalUsers: noObject(EXTERNAL_USERS),
};

const POLICY_APPLICATIONS = {
  includeApplications: ids('All', 'None'),
  excludeApplications: ids(),
  includeUserActions: entries(word([REGISTER_SECURITY_INFO])),
  includeAuthenticationContextClassReferences: noList('authentication contexts'),
  applicationFilter: noObject('filters for applications'),
};

const POLICY_CONDITIONS = {
  users: part(POLICY_USERS),
  applications: part(POLICY_APPLICATIONS),
  clientAppTypes: entries(word(CLIENT_APP_TYPES)),
  locations: part({
    includeLocations: ids('All', 'AllTrusted'),
    excludeLocations: ids('AllTrusted'),
  }),
  authenticationFlows: noObject('condition on flows'),
  clientApplications: noObject('policies for workload identities'),
  devices: noObject('devices'),
  platforms: noObject('devices'),
  insiderRiskLevels: neutral(string, null, RISK),
  servicePrincipalRiskLevels: noList(RISK),
  signInRiskLevels: noList(RISK),
  userRiskLevels: noList(RISK),
};

const POLICY_GRANT_CONTROLS = {
  operator: oneOf('AND', 'OR'),
  builtInControls: entries(word(['mfa', 'block'])),
  authenticationStrength: noObject('authentication strengths'),
  customAuthenticationFactors: noList('custom controls'),
  termsOfUse: noList('terms of use'),
};

const POLICY_SESSION_CONTROLS = {
  signInFrequency: part({
    isEnabled: flag,
    frequencyInterval: emptyIsNull(oneOf('timeBased', 'everyTime')),
    value: integer(1, 365),
    type: emptyIsNull(oneOf('hours', 'days')),
    authenticationType: neutral(
      string,
      'primaryAndSecondaryAuthentication',
      'frequency for the second factor alone',
    ),
  }),
  applicationEnforcedRestrictions: noControl('restrictions that applications enforce'),
  cloudAppSecurity: noControl('proxy for applications'),
  persistentBrowser: noControl('persistent browser sessions'),
  secureSignInSession: noControl('tokens that are bound to a device'),
  disableResilienceDefaults: neutral(boolean, false, 'backup sign-in service'),
};

export const CONDITIONAL_ACCESS_POLICY_PROPERTIES = {
  id: notNull(described(schema.guid)),
  displayName: required(text(256)),
  description: emptyIsNull(text(1024)),
  state: required(oneOf(...POLICY_STATES)),
  conditions: required(part(POLICY_CONDITIONS)),
  grantControls: part(POLICY_GRANT_CONTROLS),
  sessionControls: part(POLICY_SESSION_CONTROLS),
  createdDateTime: notNull(described(time)),
  modifiedDateTime: described(time),
  templateId: constant(string),
};

export const SECURITY_DEFAULTS_PROPERTIES = {
  id: notNull(described(string)),
  displayName: notNull(described(string)),
  description: notNull(described(string)),
  isEnabled: notNull(flag),
  deletedDateTime: constant(time),
};
