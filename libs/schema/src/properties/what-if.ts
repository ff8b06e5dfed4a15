import { CLIENT_APP_TYPES, readIpAddress } from '#domain';
import { described, flag, list, notNull, oneOf, refine, required, text } from '../input/fields.js';
import { guid } from '../input/formats.js';
import { neutral } from '../input/inert.js';
import { record } from '../input/shapes.js';
import { schema } from '../json-schema.js';
import { CONDITIONAL_ACCESS_POLICY_PROPERTIES } from './conditional-access.js';

const { string, boolean, anyObject, note } = schema;

const ipAddress = refine(
  text(64),
  'an IPv4 or IPv6 address',
  (value) => readIpAddress(value) && value,
  { examples: ['192.0.2.7'] },
);

const noRisk = neutral(string, 'none', 'measure of risk');

export const WHAT_IF_PARAMETERS = {
  signInIdentity: required(record({ userId: required(guid) })),
  signInContext: required(
    record({
      includeApplications: list(guid, 20),
      userAction: oneOf('registerSecurityInformation'),
    }),
  ),
  signInConditions: record({
    ipAddress,
    clientAppType: oneOf(...CLIENT_APP_TYPES),
    authenticationFlow: neutral(anyObject, null, 'condition on flows'),
    country: neutral(string, null, 'geolocation'),
    deviceInfo: neutral(anyObject, null, 'devices'),
    devicePlatform: neutral(string, 'all', 'devices'),
    insiderRiskLevel: noRisk,
    servicePrincipalRiskLevel: noRisk,
    signInRiskLevel: noRisk,
    userRiskLevel: noRisk,
  }),
  appliedPoliciesOnly: flag,
};

export const WHAT_IF_RESULT_PROPERTIES = {
  ...CONDITIONAL_ACCESS_POLICY_PROPERTIES,
  policyApplies: notNull(described(boolean)),
  analysisReasons: notNull(
    described(note(string, 'Why the policy does not apply, with commas between, or `notSet`.')),
  ),
};
