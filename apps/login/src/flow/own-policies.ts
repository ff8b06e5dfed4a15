import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock, evaluateAccess, STS_APP_ID, type AccessTarget } from '#domain';
import {
  accessRulesIn,
  accessUserWith,
  clientAddressOf,
  membershipsOf,
  NO_POLICY,
  SAME_SIGN_IN_MS,
  SignInError,
  SignInRecorder,
  verdictOn,
  type PolicyRefusal,
  type SignedInUser,
  type Verdict,
} from '#sign-in';

/** To a policy, the account pages are the built-in application "Tenantry STS". */
export const ACCOUNT_PAGES: AccessTarget = { appIds: [STS_APP_ID] };
export const REGISTERING: AccessTarget = { appIds: [], isRegistering: true };

export const CANNOT_REGISTER: PolicyRefusal = {
  code: 'AADSTS53010',
  message: "The organisation's policies do not let you set up or change how you sign in here.",
  advice:
    "Try from the organisation's network, or ask your administrator for a temporary access pass.",
};

/** Holds what happens at login itself to conditional access. The STS does that for applications. */
@Injectable()
export class OwnPolicies {
  constructor(
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  /** It throws if a policy blocks the user. */
  async require(
    request: FastifyRequest,
    signedIn: SignedInUser,
    target: AccessTarget,
  ): Promise<Verdict> {
    const { tenant, user, session } = signedIn;
    const rules = await accessRulesIn(tenant);
    if (!rules) return NO_POLICY;
    const outcomes = evaluateAccess(rules, {
      user: accessUserWith(user, await membershipsOf(tenant, user.id)),
      channel: 'browser',
      ipAddress: clientAddressOf(request),
      ...target,
    });
    // Each page is a request of its own, so asking every time would never let the user in.
    const everyTimeMs = SAME_SIGN_IN_MS;
    const now = this.clock.now();
    const verdict = verdictOn(outcomes, {
      user,
      session,
      transactionId: undefined,
      now,
      everyTimeMs,
    });
    if (verdict.refusal && !verdict.need) {
      throw this.refusal(request, signedIn, verdict, verdict.refusal);
    }
    return verdict;
  }

  /** The error to throw. It is recorded among the tenant's sign-ins, with the policies' results. */
  refusal(
    request: FastifyRequest,
    { tenant, user, session }: SignedInUser,
    { results }: Verdict,
    refusal: PolicyRefusal,
  ): SignInError {
    Object.assign(this.recorder.begin(request, 'account'), {
      tenantId: tenant.id,
      userId: user.id,
      proofs: session.proofs,
      policies: results,
    });
    return new SignInError({ status: 403, ...refusal });
  }
}
