import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, hasSecondFactor } from '#domain';
import {
  Freshness,
  stricterOf,
  type SignedInUser,
  type SignInRequirements,
  type Snapshot,
} from '#sign-in';
import { LoginFlow } from './login-flow.js';
import type { LoginRequest } from './login-request.js';
import { needOf, requirementsToChange } from './next-step.js';
import { ACCOUNT_PAGES, OwnPolicies, REGISTERING } from './own-policies.js';

/** `enrol` is the change that adds a second factor, which may be the user's first. */
type Purpose = 'view' | 'end-sessions' | 'change' | 'enrol';

/** Decides who may see their own account at login, and who may change how they sign in. */
@Injectable()
export class OwnPages {
  constructor(
    private readonly freshness: Freshness,
    private readonly flow: LoginFlow,
    private readonly policies: OwnPolicies,
    private readonly clock: Clock,
  ) {}

  /**
   * The signed-in user, if they have proved enough for the purpose. Otherwise this shows the step
   * that they lack and returns nothing, and `login` goes on once they have taken it.
   */
  async admit(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    purpose: Purpose,
  ): Promise<SignedInUser | undefined> {
    await this.freshness.require(snapshot.system);
    const signedIn = await this.flow.signedIn(reply, snapshot);
    const requirements = signedIn
      ? await this.requirementsFor(reply, signedIn, login, purpose)
      : {};
    const now = this.clock.now();
    if (!needOf({ login: { ...login, requirements }, signedIn, now })) return signedIn;
    const stricter = stricterOf(requirements, login.requirements);
    await this.flow.begin(reply, snapshot, { ...login, requirements: stricter });
    return undefined;
  }

  private async requirementsFor(
    { request }: FastifyReply,
    signedIn: SignedInUser,
    login: LoginRequest,
    purpose: Purpose,
  ): Promise<SignInRequirements> {
    // An enrolment on the way to an application is no visit to the account pages.
    const isOnTheWay = purpose === 'enrol' && login.ticket !== undefined;
    const toVisit = isOnTheWay
      ? {}
      : (await this.policies.require(request, signedIn, ACCOUNT_PAGES)).demanded;
    if (purpose === 'view') return toVisit;
    if (purpose === 'end-sessions') return stricterOf(requirementsToChange(signedIn), toVisit);
    const { demanded } = await this.policies.require(request, signedIn, REGISTERING);
    const toChange = stricterOf(requirementsToChange(signedIn), demanded);
    // Enrolling is how a user who has no second factor meets the pages' demand for one.
    const isFirst = purpose === 'enrol' && !hasSecondFactor(signedIn.user);
    return isFirst ? toChange : stricterOf(toChange, toVisit);
  }
}
