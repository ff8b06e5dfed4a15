import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import { Freshness, stricterOf, type SignedInUser, type Snapshot } from '#sign-in';
import { LoginFlow } from './login-flow.js';
import type { LoginRequest } from './login-request.js';
import { needOf, requirementsToChange } from './next-step.js';

/** Decides who may see their own account at login, and who may change how they sign in. */
@Injectable()
export class OwnPages {
  constructor(
    private readonly freshness: Freshness,
    private readonly flow: LoginFlow,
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
    purpose: 'view' | 'change',
  ): Promise<SignedInUser | undefined> {
    await this.freshness.require(snapshot.system);
    const signedIn = await this.flow.signedIn(reply, snapshot);
    const requirements = signedIn && purpose === 'change' ? requirementsToChange(signedIn) : {};
    const now = this.clock.now();
    if (!needOf({ login: { ...login, requirements }, signedIn, now })) return signedIn;
    const stricter = stricterOf(requirements, login.requirements);
    await this.flow.begin(reply, snapshot, { ...login, requirements: stricter });
    return undefined;
  }
}
