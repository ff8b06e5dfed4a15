// The properties of applications and service principals that describe them to people and tools, or
// that belong to features which Tenantry lacks.
import {
  described,
  flag,
  list,
  oneOf,
  required,
  selectedOnly,
  shownAs,
  text,
  type Field,
  type Shape,
} from '../input/fields.js';
import { email, guid, httpUrl } from '../input/formats.js';
import { constant, neutral, noEffect, withDefault } from '../input/inert.js';
import { complex, filled, partial } from '../input/shapes.js';
import { schema } from '../json-schema.js';

const { string, boolean, anyObject, array, object, orNull } = schema;

/** A nested object whose properties each take only their neutral value. It is shown as null. */
function neutralParts(shape: Shape): Field<object> & { inert: 'neutral' } {
  const field = partial(shape);
  const noted = {
    ...field.schema,
    description: 'Its properties take only their neutral values.',
  };
  return { ...field, schema: noted, inert: 'neutral', show: () => null };
}

const off = (feature: string): Field => neutral(boolean, false, feature);

const addIn = complex({
  id: guid,
  type: required(text(256)),
  properties: list(complex({ key: text(256), value: text(1024) }), 20),
});

const link = orNull(string);
const INFO = {
  marketingUrl: httpUrl,
  privacyStatementUrl: httpUrl,
  supportUrl: httpUrl,
  termsOfServiceUrl: httpUrl,
  logoUrl: described(string),
};
const shownInfo = object({
  marketingUrl: link,
  privacyStatementUrl: link,
  supportUrl: link,
  termsOfServiceUrl: link,
  logoUrl: link,
});

const VERIFIED_PUBLISHER = { addedDateTime: link, displayName: link, verifiedPublisherId: link };

const DETAILS = {
  addIns: noEffect(list(addIn, 10)),
  info: shownAs(noEffect(partial(INFO)), shownInfo),
  applicationTemplateId: constant(string),
  createdByAppId: selectedOnly(constant(string)),
  disabledByMicrosoftStatus: constant(string),
  isDisabled: selectedOnly(
    neutral(boolean, false, "such switch, only a principal's accountEnabled"),
  ),
  verifiedPublisher: constant(object(VERIFIED_PUBLISHER), {
    addedDateTime: null,
    displayName: null,
    verifiedPublisherId: null,
  }),
};

const PARENTAL_CONTROLS = {
  countriesBlockedForMinors: neutral(array(string), [], 'parental controls'),
  legalAgeGroupRule: neutral(string, 'Allow', 'parental controls'),
};

const lock = off('locks on service principals');
const behaviour = off('switches for these behaviours');

export const APPLICATION_DETAILS = {
  ...DETAILS,
  // It is a stream, which has a path of its own and is in no JSON body.
  logo: selectedOnly(constant(string)),
  managerApplications: selectedOnly(neutral(array(string), [], 'applications that manage others')),
  isDeviceOnlyAuthSupported: noEffect(flag),
  nativeAuthenticationApisEnabled: noEffect(withDefault(oneOf('none', 'all'), 'none')),
  oauth2RequirePostResponse: noEffect(withDefault(flag, false)),
  samlMetadataUrl: noEffect(httpUrl),
  serviceManagementReference: noEffect(text(1024)),
  authenticationBehaviors: selectedOnly(
    neutralParts({
      blockAzureADGraphAccess: behaviour,
      removeUnverifiedEmailClaim: behaviour,
      requireClientServicePrincipal: behaviour,
    }),
  ),
  parentalControlSettings: {
    ...neutralParts(PARENTAL_CONTROLS),
    show: () => filled(PARENTAL_CONTROLS, undefined),
  },
  servicePrincipalLockConfiguration: neutralParts({
    isEnabled: lock,
    allProperties: lock,
    credentialsWithUsageSign: lock,
    credentialsWithUsageVerify: lock,
    tokenEncryptionKeyId: lock,
  }),
  certification: constant(anyObject),
  publisherDomain: constant(string),
};

export const PRINCIPAL_DETAILS = {
  ...DETAILS,
  alternativeNames: noEffect(list(text(1024), 100)),
  notificationEmailAddresses: noEffect(list(email, 100)),
  customSecurityAttributes: selectedOnly(neutral(anyObject, null, 'custom security attributes')),
  resourceSpecificApplicationPermissions: constant(array(anyObject)),
  appDescription: described(string),
  /** Only Graph's beta has this one. It is the application's. */
  samlMetadataUrl: selectedOnly(described(string)),
};
