import { hasSecondFactor, usablePassOf, type Federation, type User } from '#domain';
import {
  isStepUp,
  stricterOf,
  unmetRequirement,
  type ProofMethod,
  type Question,
  type RequirementFacts,
  type Session,
  type SignInRequirements,
  type UnmetRequirement,
} from '#sign-in';
import type { LoginRequest } from './login-request.js';

/** The steps that end a request, by showing a page or sending the browser on. */
export type StepName =
  'password' | 'upstream' | 'new-password' | 'second-factor' | 'enrol' | 'question' | 'answer';

/** A sign-in that is older than this is not enough to change how the user signs in. */
const FRESH_MS = 10 * 60_000;

type SignedIn = {
  readonly session: Pick<Session, 'generation' | 'proofs'>;
  readonly user: RequirementFacts['user'] & Pick<User, 'id'>;
  readonly federation?: Pick<Federation, 'federatedIdpMfaBehavior'>;
};

export interface StepFacts {
  readonly login: Pick<LoginRequest, 'id' | 'requirements' | 'refusedGeneration'>;
  /** A proof that the user has just given, which is in no session yet. */
  readonly proved?: {
    readonly method: ProofMethod;
    readonly user: Pick<User, 'forceChangePasswordNextSignIn'>;
  };
  readonly signedIn?: SignedIn;
  /** What the STS wants asked, until the user has answered it. */
  readonly question?: Pick<Question, 'userId'>;
  /** A federated domain that one of the request's hints names. */
  readonly hintedDomain?: string;
  readonly now: number;
}

/** What a user must show before they change their password or any other method. */
export function requirementsToChange({ user }: Pick<SignedIn, 'user'>): SignInRequirements {
  const multiFactor = hasSecondFactor(user);
  return { maxAgeMs: FRESH_MS, multiFactor, loginHint: user.userPrincipalName };
}

export function needOf({
  login,
  signedIn,
  now,
}: StepFacts): 'sign-in' | UnmetRequirement | undefined {
  if (!signedIn || signedIn.session.generation === login.refusedGeneration) return 'sign-in';
  const request = login.requirements;
  return unmetRequirement({ ...signedIn, request, transactionId: login.id, now });
}

function stepUpFor(facts: StepFacts): 'upstream' | 'second-factor' | 'enrol' | undefined {
  const { signedIn, now } = facts;
  const need = needOf(facts);
  if (!signedIn || !isStepUp(need)) return undefined;
  if (signedIn.federation?.federatedIdpMfaBehavior === 'enforceMfaByFederatedIdp')
    return 'upstream';
  // A provider that has given a second factor before is asked for the new one.
  const hasGivenOne = signedIn.session.proofs.some(
    ({ method, isMultiFactor }) => method === 'federated' && isMultiFactor,
  );
  if (hasGivenOne) return 'upstream';
  const canShowOne = hasSecondFactor(signedIn.user) || usablePassOf(signedIn.user, now);
  return need === 'second-factor' && canShowOne ? 'second-factor' : 'enrol';
}

/**
 * The requirements that `nextStep` is to be asked with. A user who must enrol needs a fresh sign-in
 * for that, and one who goes back to their provider goes there under their own name.
 */
export function requirementsOf(facts: StepFacts): SignInRequirements {
  const { login, signedIn } = facts;
  const step = stepUpFor(facts);
  if (!signedIn || !step || step === 'second-factor') return login.requirements;
  const own = requirementsToChange(signedIn);
  const added = step === 'enrol' ? own : { loginHint: own.loginHint, multiFactor: true };
  return stricterOf(added, login.requirements);
}

/** What login does next. It is pure, and a session starts only when it says so. */
export function nextStep(facts: StepFacts): StepName | 'start-session' {
  const { proved, signedIn, question, hintedDomain } = facts;
  if (proved?.method === 'password' && proved.user.forceChangePasswordNextSignIn) {
    return 'new-password';
  }
  if (proved) return 'start-session';
  if (!needOf(facts)) {
    return question && question.userId === signedIn?.user.id ? 'question' : 'answer';
  }
  return stepUpFor(facts) ?? (hintedDomain === undefined ? 'password' : 'upstream');
}
