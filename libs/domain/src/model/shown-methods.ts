// How the directory API, the console and the command line name a user's methods.
import { endOfPass, type usabilityOf } from './authentication-methods.js';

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

/** What the functions below read of a method in Graph's form. */
interface ShownMethod {
  readonly '@odata.type': string;
  readonly displayName?: string;
  readonly passkeyType?: string;
  readonly remainingCodes?: number;
  readonly startDateTime?: string;
  readonly lifetimeInMinutes?: number;
  readonly isUsableOnce?: boolean;
  readonly methodUsabilityReason?: ReturnType<typeof usabilityOf>;
}

export function kindOfMethod(method: ShownMethod): ShownMethodKind {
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
export function detailsOfMethod(method: ShownMethod): string | undefined {
  const { displayName, passkeyType, remainingCodes, methodUsabilityReason: reason } = method;
  if (passkeyType) return `${displayName} (${passkeyType === 'synced' ? 'synced' : 'one device'})`;
  if (remainingCodes !== undefined) return `${remainingCodes} left`;
  if (reason === 'EnabledByPolicy' && method.isUsableOnce) return 'Usable once';
  return reason && USABILITY[reason];
}

export function endOfShownPass({
  startDateTime,
  lifetimeInMinutes = 0,
}: ShownMethod): string | undefined {
  if (!startDateTime) return undefined;
  return new Date(endOfPass({ startDateTime, lifetimeInMinutes })).toISOString();
}

export function methodsOfSession({
  methods,
}: {
  readonly methods: readonly (ShownMethodKind | 'federated')[];
}): string {
  const names = methods.map((each) =>
    each === 'federated' ? 'Federated provider' : METHOD_KINDS[each].name,
  );
  return names.join(', ');
}

const METHOD_WORDS: Readonly<Record<string, string>> = {
  federated: 'federated provider',
  totp: 'authenticator app',
  'recovery-code': 'recovery code',
  'access-pass': 'access pass',
};

/** How a user signed in, from the methods in a sign-in's record. */
export function methodsInWords(methods: readonly string[]): string {
  return methods.map((method) => METHOD_WORDS[method] ?? method).join(' and ');
}
