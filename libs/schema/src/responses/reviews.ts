// The answers to questions that an administrator asks from time to time.
import { CREDENTIAL_KINDS, INACTIVITIES } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, boolean, array, choice, object } = schema;
const { optional, orNull, note } = schema;

export const InactiveUserResponse = object({
  id: guid,
  displayName: orNull(string),
  userPrincipalName: string,
  accountEnabled: boolean,
  createdDateTime: time,
  lastSuccessfulSignInDateTime: orNull(time),
  status: note(
    choice(...INACTIVITIES),
    'Only `inactive` is certain. A `new` account is younger than the period, and for an `unknown` one the records are.',
  ),
});
export type InactiveUserResponse = TypeOf<typeof InactiveUserResponse>;

export const InactiveUsersResponse = object({
  '@odata.nextLink': optional(string),
  since: note(time, 'The start of the period.'),
  recordsSince: note(time, 'Nothing is known of sign-ins before this.'),
  value: array(InactiveUserResponse),
});
export type InactiveUsersResponse = TypeOf<typeof InactiveUsersResponse>;

export const ExpiringCredentialResponse = object({
  id: note(string, "The credential's keyId, or the thumbprint of a provider's certificate."),
  kind: choice(...CREDENTIAL_KINDS),
  displayName: orNull(string),
  endDateTime: time,
  isReplaced: note(boolean, 'Its holder has another for the same use, which outlasts the period.'),
  tenantId: guid,
  tenantDomain: string,
  holderId: string,
  holderType: choice('application', 'servicePrincipal', 'domain'),
  holderDisplayName: string,
});
export type ExpiringCredentialResponse = TypeOf<typeof ExpiringCredentialResponse>;

export const ExpiringCredentialsResponse = object({
  '@odata.count': note(integer, 'How many there are. The list has at most `$top` of them.'),
  value: note(array(ExpiringCredentialResponse), 'The first to expire comes first.'),
});
export type ExpiringCredentialsResponse = TypeOf<typeof ExpiringCredentialsResponse>;
