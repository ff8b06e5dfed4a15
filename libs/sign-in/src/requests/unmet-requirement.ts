import { fold, hasSecondFactor, type User } from '#domain';
import { isFirstFactor, isSecondFactor, type KeptProof } from '../sessions/proofs.js';
import type { Authentication } from '../sessions/session.js';
import type { SignInRequirements } from './sign-in-request.js';

/** How long a proof that was given for a transaction may take to arrive back at the STS. */
const RETURN_MS = 15 * 60_000;

/** For the last two, the user keeps their session and adds to it. */
export type UnmetRequirement =
  'recent-sign-in' | 'hinted-account' | 'second-factor' | 'registration';

export interface RequirementFacts {
  readonly request: SignInRequirements;
  /** Set once the request has been to login. */
  readonly transactionId: string | undefined;
  readonly session: Pick<Authentication, 'proofs'>;
  /** The request hints at another account by something else than its name. */
  readonly isAnotherAccount?: boolean;
  readonly user: Pick<User, 'userPrincipalName' | 'mail' | 'authenticationMethods'>;
  readonly now: number;
}

function isAnswer(proof: KeptProof, { request, transactionId, now }: RequirementFacts): boolean {
  if (transactionId === undefined || proof.transactionId !== transactionId) return false;
  return now - proof.at < (request.maxAgeMs ?? Infinity) + RETURN_MS;
}

function isRecent({ at }: KeptProof, { request, now }: RequirementFacts): boolean {
  return Math.max(0, now - at) < (request.maxAgeMs ?? Infinity);
}

function unmetByFirstFactor(facts: RequirementFacts): UnmetRequirement | undefined {
  const { request, session, user } = facts;
  const proofs = session.proofs.filter(isFirstFactor);
  if (proofs.some((proof) => isAnswer(proof, facts))) return undefined;
  if (!proofs.some((proof) => isRecent(proof, facts))) return 'recent-sign-in';
  const isByMethod = session.proofs.some(({ method }) => request.methods?.includes(method) ?? true);
  if (!isByMethod) return 'recent-sign-in';
  if (facts.isAnotherAccount) return 'hinted-account';
  const { loginHint } = request;
  if (loginHint === undefined) return undefined;
  const isHinted = [user.userPrincipalName, user.mail].some(
    (name) => name && fold(name) === fold(loginHint),
  );
  return isHinted ? undefined : 'hinted-account';
}

function unmetBySecondFactor(facts: RequirementFacts): UnmetRequirement | undefined {
  const { request, session, user } = facts;
  if (!request.multiFactor && !request.mustRegister) return undefined;
  const proofs = session.proofs.filter(isSecondFactor);
  const isShown = proofs.some((proof) =>
    proof.isSecondFactorUndated
      ? request.maxAgeMs === undefined
      : isAnswer(proof, facts) || isRecent(proof, facts),
  );
  if (request.multiFactor && !isShown) return 'second-factor';
  // A password stands for both factors only in test mode, where nobody can enrol.
  const hasOne =
    hasSecondFactor(user) ||
    proofs.some(({ method }) => method === 'federated' || method === 'password');
  return request.mustRegister && !hasOne ? 'registration' : undefined;
}

/**
 * What a request still needs of a signed-in user, if anything. The STS's `decide` and login's
 * `nextStep` both ask this, so they cannot disagree. A user who signs in for this very request has
 * answered its prompt, and may have chosen another account than the hinted one.
 */
export function unmetRequirement(facts: RequirementFacts): UnmetRequirement | undefined {
  return unmetByFirstFactor(facts) ?? unmetBySecondFactor(facts);
}

/** Whether the need is one that the user meets by adding to their session. */
export function isStepUp(need: string | undefined): need is 'second-factor' | 'registration' {
  return need === 'second-factor' || need === 'registration';
}
