import type { Federation } from '#domain';
import { CLOCK_SKEW_MS, MULTI_FACTOR_METHOD, TokenError } from '#federation';
import { SignInError, type KeptProof, type SignInRequirements } from '#sign-in';

type Behavior = Pick<Federation, 'federatedIdpMfaBehavior'>;

/** What login asks of a provider, in any protocol. */
export type Demands = Pick<SignInRequirements, 'maxAgeMs' | 'multiFactor'>;

/** What a provider says of how its user signed in. */
export interface ProviderSignIn {
  readonly issuedAt: number;
  readonly authenticatedAt: number | undefined;
  readonly isMultiFactor: boolean;
}

const isRejected = (federation: Behavior): boolean =>
  federation.federatedIdpMfaBehavior === 'rejectMfaByFederatedIdp';

export function demandsOn(federation: Behavior, { maxAgeMs, multiFactor }: Demands): Demands {
  return { maxAgeMs, multiFactor: multiFactor && !isRejected(federation) };
}

/** The name by which the provider is asked for a second factor, if it is to be. */
export function contextToAsk(federation: Federation, { multiFactor }: Demands): string | undefined {
  return multiFactor ? (federation.multiFactorContext ?? MULTI_FACTOR_METHOD) : undefined;
}

function noSecondFactor(): SignInError {
  return new SignInError({
    code: 'AADSTS50074',
    status: 403,
    title: 'A second factor is needed',
    message:
      "Your organisation's sign-in service was asked for a second factor, and did not confirm one.",
    advice: 'Set up a second factor there and try again, or tell your administrator.',
  });
}

/** The proof that a provider's answer amounts to. It throws if asking again could only loop. */
export function proofOf(
  { issuedAt, authenticatedAt, isMultiFactor }: ProviderSignIn,
  asked: Demands & { readonly startedAt: number },
  federation: Behavior,
  now: number,
): KeptProof {
  const at = Math.min(authenticatedAt ?? issuedAt, now);
  if (at < asked.startedAt - (asked.maxAgeMs ?? Infinity) - CLOCK_SKEW_MS) {
    const message = 'The provider sent an older sign-in than the application allows (wfresh).';
    throw new TokenError('expired', message);
  }
  const wantsRecent = asked.maxAgeMs !== undefined;
  // Asked only for a new sign-in, a provider takes the password again and repeats its old MFA.
  const isUndated = authenticatedAt === undefined || (wantsRecent && !asked.multiFactor);
  const isTooVague = isUndated && wantsRecent && asked.multiFactor;
  if (isMultiFactor && !isTooVague && !isRejected(federation)) {
    const isSecondFactorUndated = isUndated || undefined;
    return { method: 'federated', at, isMultiFactor, isSecondFactorUndated };
  }
  if (asked.multiFactor && federation.federatedIdpMfaBehavior === 'enforceMfaByFederatedIdp') {
    throw noSecondFactor();
  }
  return { method: 'federated', at };
}
