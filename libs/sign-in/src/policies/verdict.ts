import {
  controlsTogether,
  isEnforced,
  SECURITY_DEFAULTS_ID,
  type AppliedPolicy,
  type Controls,
  type PolicyOutcome,
} from '#domain';
import type { Refusal } from '../errors/sign-in-error.js';
import type { SignInRequirements } from '../requests/sign-in-request.js';
import {
  unmetRequirement,
  type RequirementFacts,
  type UnmetRequirement,
} from '../requests/unmet-requirement.js';
import { isSecondFactor } from '../sessions/proofs.js';

/** How long after a sign-in its later steps, such as redeeming its code, count as part of it. */
export const SAME_SIGN_IN_MS = 10 * 60_000;

export interface VerdictFacts extends Omit<RequirementFacts, 'request'> {
  /** How old a sign-in may be under a policy that asks for one every time. */
  readonly everyTimeMs: number;
}

export type PolicyRefusal = Pick<Refusal, 'code' | 'message' | 'advice'>;

/** What a tenant's policies make of one attempt by a signed-in user. */
export interface Verdict {
  readonly results: readonly AppliedPolicy[];
  /** What meets all the enforced policies, whether or not the user has met it. */
  readonly demanded: SignInRequirements;
  /** Set if the attempt may not go on. Without a `need`, no proof would change that. */
  readonly refusal?: PolicyRefusal;
  readonly need?: UnmetRequirement;
}

export const NO_POLICY: Verdict = { results: [], demanded: {} };

const BLOCKED: PolicyRefusal = {
  code: 'AADSTS53003',
  message: "The organisation's conditional access policies block this sign-in.",
  advice: 'It may be allowed from another network or application. Ask your administrator.',
};

const BLOCKED_BY_DEFAULTS: PolicyRefusal = {
  code: 'AADSTS530035',
  message: "The organisation's security defaults block the password and device code grants.",
  advice: 'Use an application that signs you in through a browser.',
};

function refusalFor(need: UnmetRequirement, { session }: VerdictFacts): PolicyRefusal {
  const asks = (code: string, what: string): PolicyRefusal => ({
    code,
    message: `The organisation's policies require the user to ${what}.`,
    advice: 'The application must send the user to sign in, and allow a page to be shown.',
  });
  if (need === 'registration') return asks('AADSTS50079', 'set up a second factor');
  if (need !== 'second-factor') return asks('AADSTS70043', 'sign in again');
  return session.proofs.some(isSecondFactor)
    ? asks('AADSTS50078', 'use their second factor again')
    : asks('AADSTS50076', 'use a second factor');
}

function withEveryTime(outcome: PolicyOutcome, { everyTimeMs }: VerdictFacts): PolicyOutcome {
  const { controls } = outcome;
  if (controls.maxAgeMs !== 0) return outcome;
  return { ...outcome, controls: { ...controls, maxAgeMs: everyTimeMs } };
}

function needOf(request: Controls, facts: VerdictFacts): UnmetRequirement | undefined {
  const { session, user, transactionId, now } = facts;
  return unmetRequirement({ request, session, user, transactionId, now });
}

function resultOf(
  { applies, isReportOnly, controls }: PolicyOutcome,
  together: Controls,
  facts: VerdictFacts,
): AppliedPolicy['result'] {
  if (!isReportOnly) {
    // One policy's frequency also ages the second factor that another asks for.
    const held = controls.multiFactor ? { ...controls, maxAgeMs: together.maxAgeMs } : controls;
    return controls.blocks || needOf(held, facts) ? 'failure' : 'success';
  }
  if (!applies) return 'reportOnlyNotApplied';
  if (controls.blocks) return 'reportOnlyFailure';
  return needOf(controls, facts) ? 'reportOnlyInterrupted' : 'reportOnlySuccess';
}

/** Holds a user's proofs to the policies that apply. A block wins, and report-only only reports. */
export function verdictOn(given: readonly PolicyOutcome[], facts: VerdictFacts): Verdict {
  const outcomes = given.map((outcome) => withEveryTime(outcome, facts));
  const together = controlsTogether(outcomes);
  const results = outcomes
    .filter(({ applies, isReportOnly }) => applies || isReportOnly)
    .map((outcome) => ({ id: outcome.id, result: resultOf(outcome, together, facts) }));
  const enforced = outcomes.filter(isEnforced);
  if (enforced.length === 0) return { results, demanded: {} };
  const { blocks, ...demanded } = together;
  const blocker = enforced.find(({ controls }) => controls.blocks);
  if (blocker) {
    const refusal = blocker.id === SECURITY_DEFAULTS_ID ? BLOCKED_BY_DEFAULTS : BLOCKED;
    return { results, demanded, refusal };
  }
  const need = needOf(together, facts);
  return { results, demanded, need, refusal: need && refusalFor(need, facts) };
}
