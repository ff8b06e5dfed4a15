import { meetsChosenPasswordRule, meetsPasswordRule } from '#domain';
import {
  described,
  flag,
  list,
  notNull,
  oneOf,
  readOnly,
  refine,
  required,
  shownAs,
  text,
  writeOnly,
  type Field,
} from '../input/fields.js';
import { dateTime, email, pattern, withoutSpaces } from '../input/formats.js';
import { neutral } from '../input/inert.js';
import { record } from '../input/shapes.js';
import { schema } from '../json-schema.js';
import { DIRECTORY_OBJECT } from './directory-object.js';
import { countryCode, languageTag, PERSON, SYNCED } from './person.js';
import { USER_PROFILE } from './user-profile.js';

export const userPrincipalName = pattern(
  113,
  /^[\w'.!#^~-]+@[a-z\d.-]+$/i,
  "a name of letters, digits and ' . - _ ! # ^ ~, then @ and a domain",
);

function passwordField(isAllowed: (password: string) => boolean): Field<string> {
  return refine(
    text(256),
    '8 to 256 characters, with three of: lower case, upper case, digits, symbols',
    (value) => (isAllowed(value) ? value : undefined),
    { format: 'password' },
  );
}

export const password = passwordField(meetsPasswordRule);

/** What login passes on from a person, who may also choose a long passphrase. */
export const chosenPassword = passwordField(meetsChosenPasswordRule);

const passwordProfile = record({
  password,
  forceChangePasswordNextSignIn: flag,
  forceChangePasswordNextSignInWithMfa: neutral(
    schema.boolean,
    false,
    'second factor for a forced change of password',
  ),
});

const assignedLicense = schema.object({
  skuId: schema.guid,
  disabledPlans: schema.array(schema.guid),
});

export const USER_PROPERTIES = {
  ...DIRECTORY_OBJECT,
  ...PERSON,
  ...SYNCED,
  ...USER_PROFILE,
  accountEnabled: required(flag),
  signInBlocked: described(schema.boolean),
  // The API requires these two, but the stored user does not.
  displayName: shownAs(required(PERSON.displayName), schema.orNull(schema.string)),
  mailNickname: shownAs(required(PERSON.mailNickname), schema.orNull(schema.string)),
  userPrincipalName: required(userPrincipalName),
  passwordProfile: writeOnly(notNull(passwordProfile)),
  onPremisesImmutableId: withoutSpaces(256),
  userType: oneOf('Member', 'Guest'),
  otherMails: list(email, 250),
  employeeId: text(64),
  employeeType: text(64),
  preferredLanguage: languageTag,
  usageLocation: countryCode,
  assignedLicenses: described(schema.array(assignedLicense)),
  lastPasswordChangeDateTime: readOnly(dateTime),
  signInSessionsValidFromDateTime: readOnly(dateTime),
};
