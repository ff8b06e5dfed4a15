import { MULTI_FACTOR_METHOD, PASSWORD_METHOD } from '#federation';
import type { ProofMethod, SignInRequirements } from '#sign-in';
import type { Identity } from '../../claims/identity.js';

const CLASS = 'urn:oasis:names:tc:SAML:2.0:ac:classes:';
const UNSPECIFIED = `${CLASS}unspecified`;
/** Entra ID spells it so for an access pass. */
const ENTRA_UNSPECIFIED = `${CLASS}Unspecified`;

type Proved = Pick<Identity, 'methods' | 'isMultiFactor' | 'isPasskeySynced'>;

/** One way of signing in that a request can ask for. */
interface Context extends Pick<SignInRequirements, 'methods' | 'multiFactor'> {
  isMetBy(proved: Proved): boolean;
  /** A user who cannot meet it is signed in all the same, and the answer says how. */
  readonly isOnlyPreferred?: true;
}

const by =
  (method: ProofMethod) =>
  (proved: Proved): boolean =>
    proved.methods.includes(method);

const ANY: Context = { isMetBy: () => false, isOnlyPreferred: true };
/** Many libraries ask for this by default, and a federated user has no password here. */
const PASSWORD: Context = {
  methods: ['password', 'federated'],
  isMetBy: by('password'),
  isOnlyPreferred: true,
};
const PASSKEY: Context = { methods: ['passkey'], multiFactor: true, isMetBy: by('passkey') };

const CONTEXTS: ReadonlyMap<string, Context> = new Map([
  [UNSPECIFIED, ANY],
  [ENTRA_UNSPECIFIED, ANY],
  [`${CLASS}Password`, PASSWORD],
  [`${CLASS}PasswordProtectedTransport`, PASSWORD],
  [PASSWORD_METHOD, PASSWORD],
  [MULTI_FACTOR_METHOD, { multiFactor: true, isMetBy: ({ isMultiFactor }) => isMultiFactor }],
  [`${CLASS}TimeSyncToken`, { multiFactor: true, isMetBy: by('totp') }],
  [`${CLASS}SoftwarePKI`, PASSKEY],
  [
    `${CLASS}SmartcardPKI`,
    { ...PASSKEY, isMetBy: (proved) => by('passkey')(proved) && !proved.isPasskeySynced },
  ],
]);

/** These begin a session with both factors. */
const MULTI_FACTOR_METHODS: readonly ProofMethod[] = ['passkey', 'access-pass', 'totp'];

function knownAmong(classes: readonly string[]): Context[] {
  return classes.flatMap((name) => CONTEXTS.get(name) ?? []);
}

export function hasKnownContext(classes: readonly string[]): boolean {
  return knownAmong(classes).length > 0;
}

/** Any one of the classes will do, so only what all of them need is required. */
export function requirementsOf(
  classes: readonly string[] = [],
): Pick<SignInRequirements, 'methods' | 'multiFactor'> {
  const contexts = knownAmong(classes);
  if (contexts.length === 0 || contexts.includes(ANY)) return {};
  if (contexts.every(({ multiFactor }) => multiFactor)) {
    const needsPasskey = contexts.every(({ methods }) => methods);
    return { multiFactor: true, methods: needsPasskey ? PASSKEY.methods : undefined };
  }
  return {
    methods: [...new Set(contexts.flatMap(({ methods }) => methods ?? MULTI_FACTOR_METHODS))],
  };
}

function usualClassOf({ methods, isPasskeySynced }: Proved): string {
  if (methods.includes('passkey'))
    return CLASS + (isPasskeySynced ? 'SoftwarePKI' : 'SmartcardPKI');
  if (methods.includes('totp')) return `${CLASS}TimeSyncToken`;
  if (methods.includes('access-pass')) return ENTRA_UNSPECIFIED;
  return methods.includes('password') ? `${CLASS}Password` : UNSPECIFIED;
}

/** The class to answer with, which is always true of the sign-in. There is none if the request is unmet. */
export function contextClassOf(proved: Proved, classes?: readonly string[]): string | undefined {
  if (!classes) return usualClassOf(proved);
  const met = classes.find((name) => CONTEXTS.get(name)?.isMetBy(proved));
  if (met) return met;
  const mayDiffer = knownAmong(classes).some(({ isOnlyPreferred }) => isOnlyPreferred);
  return mayDiffer ? usualClassOf(proved) : undefined;
}
