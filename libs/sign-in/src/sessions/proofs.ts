import { endOfPass, type Federation, type MethodHolder, type MethodKind } from '#domain';

export type ProofMethod = 'password' | 'federated' | MethodKind;

/** One way in which a user has shown who they are, as a code or a refresh token remembers it. */
export interface KeptProof {
  readonly method: ProofMethod;
  /** For a federated user, this is when they signed in at their provider. */
  readonly at: number;
  /** Which of the user's `authenticationMethods` gave it. */
  readonly methodId?: string;
  /** It is both factors: an access pass, a passkey that verified its user, or a provider's MFA. */
  readonly isMultiFactor?: true;
  /** A provider's MFA whose age is unknown, so it meets no demand for a recent second factor. */
  readonly isSecondFactorUndated?: true;
  readonly transactionId?: string;
}

/** A proof as a session holds it. */
export interface Proof extends KeptProof {
  /** The id of the sign-in transaction for which the user gave it. */
  readonly transactionId: string;
}

type Factor = Pick<KeptProof, 'method' | 'isMultiFactor'>;

const isSingleSignIn = ({ method }: Factor): boolean =>
  method === 'password' || method === 'federated';

/** Only such a proof can begin a session. */
export function isFirstFactor(proof: Factor): boolean {
  return proof.isMultiFactor === true || isSingleSignIn(proof);
}

/** Every session has a first factor, so one with such a proof has done multi-factor sign-in. */
export function isSecondFactor(proof: Factor): boolean {
  return proof.isMultiFactor === true || !isSingleSignIn(proof);
}

/** When the user last signed in. A second factor alone does not move it. */
export function authenticatedAt({ proofs }: { readonly proofs: readonly KeptProof[] }): number {
  return Math.max(...proofs.filter(isFirstFactor).map(({ at }) => at));
}

/** A new proof replaces the earlier one by its method, unless that is a first factor and it is not. */
export function withProof(proofs: readonly Proof[], added: Proof): Proof[] {
  const isKept = (old: Proof): boolean =>
    old.method !== added.method || (isFirstFactor(old) && !isFirstFactor(added));
  return [...proofs.filter(isKept), added];
}

/**
 * The proofs that still count. One lapses when its method is removed or its access pass ends. A
 * federated domain may accept second factors only from its provider, or only from login.
 */
export function standingProofs<Given extends KeptProof>(
  proofs: readonly Given[],
  {
    user,
    federation,
  }: { user: MethodHolder; federation?: Pick<Federation, 'federatedIdpMfaBehavior'> },
  now: number,
): readonly Given[] {
  if (!proofs.some(isSecondFactor)) return proofs;
  const isRejected = federation?.federatedIdpMfaBehavior === 'rejectMfaByFederatedIdp';
  const isEnforced = federation?.federatedIdpMfaBehavior === 'enforceMfaByFederatedIdp';
  return proofs.flatMap((proof) => {
    if (proof.method === 'password') return proof;
    if (proof.method === 'federated') {
      return isRejected ? { ...proof, isMultiFactor: undefined } : proof;
    }
    if (isEnforced) return [];
    const method = user.authenticationMethods?.find(({ id }) => id === proof.methodId);
    return !method || (method.kind === 'access-pass' && now >= endOfPass(method)) ? [] : proof;
  });
}

/** Whether a sign-in rested on a passkey or an access pass alone, and that is gone. */
export function hasLapsed(proofs: readonly KeptProof[], user: MethodHolder, now: number): boolean {
  return proofs.length > 0 && !standingProofs(proofs, { user }, now).some(isFirstFactor);
}
