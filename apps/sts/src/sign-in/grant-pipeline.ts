import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import type { Attempt, Authentication, RequestedPermissions, Snapshot } from '#sign-in';
import type { RegisteredApp } from '../applications/registered-app.js';
import { Identities, type Identity } from '../claims/identity.js';
import { acceptedUser, decide } from '../policy/decide.js';
import type { Objection } from '../policy/objections.js';
import { CheckServices, type Evaluation, type Occasion } from './checks/check.js';
import { ACCESS_CHECKS } from './checks/checks.js';
import { findResources } from './checks/resources.js';

export type GrantOutcome = { readonly kind: 'allow'; readonly identity: Identity } | Objection;

/**
 * The way to a user's token where there is no browser: for a code, a refresh token, a device, a
 * password and another token. It runs the same checks on access as `SignInPipeline`, and `decide`.
 */
@Injectable()
export class GrantPipeline {
  constructor(
    private readonly services: CheckServices,
    private readonly identities: Identities,
    private readonly clock: Clock,
  ) {}

  /** Throws if a resource or a scope does not exist, which can be known before there is a user. */
  checkPermissions(
    snapshot: Snapshot,
    app: RegisteredApp,
    permissions: RequestedPermissions,
  ): Promise<void> {
    const evaluation = {
      request: { permissions },
      snapshot,
      app,
      now: this.clock.now(),
      occasion: { origin: {} },
    };
    return findResources(evaluation, this.services);
  }

  /** The client has been found in a fresh tenant. */
  async run(
    snapshot: Snapshot,
    client: RegisteredApp,
    session: Authentication,
    permissions: RequestedPermissions | undefined,
    occasion: Occasion,
    attempt?: Attempt,
  ): Promise<GrantOutcome> {
    const evaluation: Evaluation = {
      request: { permissions },
      snapshot,
      now: this.clock.now(),
      occasion,
      tenantId: client.tenant.id,
      app: client,
      signedIn: await this.services.sessions.authenticated(snapshot, session),
    };
    evaluation.accepted = acceptedUser(evaluation);
    if (evaluation.accepted) {
      for (const check of ACCESS_CHECKS) await check(evaluation, this.services);
    }
    if (attempt) {
      attempt.proofs = evaluation.signedIn?.session.proofs;
      attempt.policies = evaluation.verdict?.results;
    }
    const decision = decide(evaluation);
    if (decision.kind === 'consented') throw new Error('A grant asked for no token.');
    if (decision.kind !== 'allow') return decision;
    return { kind: 'allow', identity: await this.identities.of(snapshot, decision.grant) };
  }
}
