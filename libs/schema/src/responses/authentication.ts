import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, boolean, choice, array, object, optional, orNull, note } =
  schema;

/** Graph gives every user's password this id. */
export const PASSWORD_METHOD_ID = '28c10230-6103-485e-b985-444c60001490';

/** Each kind of method, with its type and its collection under `users/{id}/authentication`. */
export const METHOD_KINDS = {
  password: {
    type: '#microsoft.graph.passwordAuthenticationMethod',
    collection: 'passwordMethods',
    name: 'Password',
  },
  totp: {
    type: '#microsoft.graph.softwareOathAuthenticationMethod',
    collection: 'softwareOathMethods',
    name: 'Authenticator app',
  },
  passkey: {
    type: '#microsoft.graph.fido2AuthenticationMethod',
    collection: 'fido2Methods',
    name: 'Passkey',
  },
  'recovery-code': {
    type: '#tenantry.recoveryCodeAuthenticationMethod',
    collection: 'recoveryCodeMethods',
    name: 'Recovery codes',
  },
  'access-pass': {
    type: '#microsoft.graph.temporaryAccessPassAuthenticationMethod',
    collection: 'temporaryAccessPassMethods',
    name: 'Temporary access pass',
  },
} as const;

export type ShownMethodKind = keyof typeof METHOD_KINDS;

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

export function kindOfMethod(method: MethodResponse): ShownMethodKind {
  const kinds = Object.keys(METHOD_KINDS) as ShownMethodKind[];
  return kinds.find((kind) => METHOD_KINDS[kind].type === method['@odata.type']) ?? 'password';
}

const USABILITY = {
  EnabledByPolicy: 'Usable',
  Expired: 'Expired',
  NotYetValid: 'Not usable yet',
  OneTimeUsed: 'Used',
};

/** What the console and the command line say of a method, beside its kind. */
export function detailsOfMethod(method: MethodResponse): string | undefined {
  const { displayName, passkeyType, remainingCodes, methodUsabilityReason: reason } = method;
  if (passkeyType) return `${displayName} (${passkeyType === 'synced' ? 'synced' : 'one device'})`;
  if (remainingCodes !== undefined) return `${remainingCodes} left`;
  if (reason === 'EnabledByPolicy' && method.isUsableOnce) return 'Usable once';
  return reason && USABILITY[reason];
}

export function endOfShownPass({
  startDateTime,
  lifetimeInMinutes = 0,
}: MethodResponse): string | undefined {
  if (!startDateTime) return undefined;
  return new Date(Date.parse(startDateTime) + lifetimeInMinutes * 60_000).toISOString();
}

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

export function methodsOfSession({ methods }: SessionResponse): string {
  const names = methods.map((each) =>
    each === 'federated' ? 'Federated provider' : METHOD_KINDS[each].name,
  );
  return names.join(', ');
}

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
