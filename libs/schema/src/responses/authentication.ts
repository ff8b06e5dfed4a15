import { METHOD_KINDS } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, boolean, choice, array, object, optional, orNull, note } =
  schema;

const neverShown = optional(note(orNull(string), 'Always null.'));

/** A method has only the optional properties of its own kind. */
export const MethodResponse = object({
  '@odata.type': choice(...Object.values(METHOD_KINDS).map(({ type }) => type)),
  id: guid,
  createdDateTime: orNull(time),
  lastUsedDateTime: optional(orNull(time)),
  password: neverShown,
  secretKey: neverShown,
  displayName: optional(string),
  aaGuid: optional(guid),
  model: neverShown,
  attestationLevel: optional(choice('notAttested')),
  attestationCertificates: optional(array(string)),
  passkeyType: optional(choice('deviceBound', 'synced')),
  remainingCodes: optional(integer),
  temporaryAccessPass: optional(note(orNull(string), 'Shown only when the pass is created.')),
  startDateTime: optional(time),
  lifetimeInMinutes: optional(integer),
  isUsableOnce: optional(boolean),
  isUsable: optional(boolean),
  methodUsabilityReason: optional(
    choice('EnabledByPolicy', 'Expired', 'NotYetValid', 'OneTimeUsed'),
  ),
});
export type MethodResponse = TypeOf<typeof MethodResponse>;

export const PasswordResetResponse = object({
  newPassword: optional(note(string, 'Present if the server has generated it.')),
});

export const OperationResponse = object({
  id: guid,
  createdDateTime: time,
  lastActionDateTime: time,
  resourceLocation: string,
  status: choice('succeeded'),
});

export const SessionResponse = object({
  id: note(guid, 'The `sid` of its tokens.'),
  createdDateTime: time,
  expirationDateTime: time,
  methods: array(
    choice('password', 'federated', 'totp', 'passkey', 'recovery-code', 'access-pass'),
  ),
  isMultiFactor: boolean,
  ipAddress: orNull(string),
  browser: orNull(string),
});
export type SessionResponse = TypeOf<typeof SessionResponse>;

export const RegistrationDetailsResponse = object({
  id: guid,
  userPrincipalName: string,
  userDisplayName: orNull(string),
  userType: choice('member', 'guest'),
  isAdmin: note(boolean, 'The user is in a directory role.'),
  isMfaRegistered: note(boolean, 'The user has an authenticator app or a passkey here.'),
  isMfaCapable: boolean,
  isPasswordlessCapable: boolean,
  methodsRegistered: array(
    choice('softwareOneTimePasscode', 'passKeyDeviceBound', 'passKeySynced', 'temporaryAccessPass'),
  ),
});
export type RegistrationDetailsResponse = TypeOf<typeof RegistrationDetailsResponse>;
