interface Method<Kind extends string> {
  readonly kind: Kind;
  readonly id: string;
  readonly createdDateTime: string;
}

/** An app that shows time-based codes (TOTP). */
export interface Authenticator extends Method<'totp'> {
  readonly sealedSecret: string;
}

/** Its signature counter and its last use are no part of the log. */
export interface Passkey extends Method<'passkey'> {
  readonly displayName: string;
  /** This and `publicKey`, a COSE key, are in base64url. */
  readonly credentialId: string;
  readonly publicKey: string;
  readonly transports: readonly string[];
  readonly aaGuid: string;
  readonly isSynced: boolean;
}

export interface RecoveryCodes extends Method<'recovery-code'> {
  /** A keyed digest of each code that has not been used. */
  readonly sealedDigests: readonly string[];
}

/** A code that an administrator hands out, which stands in for both factors for a while. */
export interface AccessPass extends Method<'access-pass'> {
  readonly sealedDigest: string;
  readonly startDateTime: string;
  readonly lifetimeInMinutes: number;
  readonly isUsableOnce: boolean;
  /** Set once a pass that is usable once has been used. */
  readonly isUsed?: true;
}

/** A way to sign in other than a password. A user has at most one of each kind but passkeys. */
export type AuthenticationMethod = Authenticator | Passkey | RecoveryCodes | AccessPass;

export type MethodKind = AuthenticationMethod['kind'];
export type MethodOf<Kind extends MethodKind> = Extract<AuthenticationMethod, { kind: Kind }>;

export interface MethodHolder {
  readonly authenticationMethods?: readonly AuthenticationMethod[];
}

export const MOST_PASSKEYS = 10;

export function methodsOf<Kind extends MethodKind>(
  { authenticationMethods = [] }: MethodHolder,
  ...kinds: readonly Kind[]
): MethodOf<Kind>[] {
  return authenticationMethods.filter((each): each is MethodOf<Kind> =>
    kinds.includes(each.kind as Kind),
  );
}

/** Recovery codes and access passes only stand in for a second factor, so they do not count. */
export function hasSecondFactor(user: MethodHolder): boolean {
  return methodsOf(user, 'totp', 'passkey').length > 0;
}

export function endOfPass({
  startDateTime,
  lifetimeInMinutes,
}: Pick<AccessPass, 'startDateTime' | 'lifetimeInMinutes'>): number {
  return Date.parse(startDateTime) + lifetimeInMinutes * 60_000;
}

/** Graph's `methodUsabilityReason`. Only `EnabledByPolicy` means that the pass can be used. */
export function usabilityOf(
  pass: AccessPass,
  now: number,
): 'EnabledByPolicy' | 'Expired' | 'NotYetValid' | 'OneTimeUsed' {
  if (pass.isUsed) return 'OneTimeUsed';
  if (now < Date.parse(pass.startDateTime)) return 'NotYetValid';
  return now < endOfPass(pass) ? 'EnabledByPolicy' : 'Expired';
}

export function usablePassOf(user: MethodHolder, now: number): AccessPass | undefined {
  return methodsOf(user, 'access-pass').find(
    (pass) => usabilityOf(pass, now) === 'EnabledByPolicy',
  );
}
