import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import {
  CLOCK_SKEW_MS,
  LargeTokenBudget,
  saysMultiFactor,
  thumbprint,
  TokenError,
  type VerifiedToken,
} from '#federation';
import { hashSecret } from '#secrets';
import {
  DISABLED,
  federatedDomain,
  Freshness,
  isSameFederation,
  SignInError,
  type Attempt,
  type PendingSignIn,
  type Snapshot,
} from '#sign-in';
import { ExpiringStore } from '#storage';
import type { NewProof } from '../../flow/step.js';
import { proofOf } from '../provider-proof.js';
import { OLDEST_TOKEN_MS, userNamedBy, verifyUpstreamToken } from './upstream-token.js';
import type { UpstreamRequest } from './upstream.step.js';

type Pending = PendingSignIn<UpstreamRequest>;

/** Turns a provider's token into a proof, or throws. */
@Injectable()
export class UpstreamProofs {
  private readonly budget = new LargeTokenBudget();

  constructor(
    private readonly freshness: Freshness,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  async check(
    snapshot: Snapshot,
    pending: Pending,
    wresult: string,
    attempt: Attempt,
  ): Promise<NewProof> {
    const { tenantId, federation } = pending.state.provider;
    const tenant = await snapshot.tenantById(tenantId);
    attempt.tenantId = tenant?.id;
    await this.freshness.require(snapshot.system);
    if (tenant) await this.freshness.require(tenant);
    const federated = tenant && (await federatedDomain(tenant, federation.root));
    if (!tenant || !federated || !isSameFederation(federated, federation)) {
      const message = `The federation of ${federation.root} has changed since this sign-in began.`;
      throw new TokenError('issuer', message);
    }
    const now = this.clock.now();
    const token = this.budget.spend(wresult, () =>
      verifyUpstreamToken(wresult, federated.federation, now),
    );
    const signIn = {
      issuedAt: token.issuedAt.getTime(),
      authenticatedAt: token.authenticatedAt?.getTime(),
      isMultiFactor: saysMultiFactor(token),
    };
    const asked = { ...pending.state.demands, startedAt: pending.startedAt };
    await this.useOnce(token);
    const user = await userNamedBy(token, tenant, federation);
    attempt.userId = user.id;
    if (!user.accountEnabled) {
      throw new SignInError({ ...DISABLED, advice: 'It must be enabled in this directory too.' });
    }
    const of = { tenantId, userId: user.id, sessionStamp: user.sessionStamp, federation };
    return { of, ...proofOf(signIn, asked, federated.federation, now) };
  }

  /** The record of use is shared by all tenants, since two may trust one provider. */
  private async useOnce(token: VerifiedToken): Promise<void> {
    const { certificate, id, issuedAt, acceptedUntil } = token;
    const key = `login:used-token:${hashSecret(thumbprint(certificate, 'sha256') + id)}`;
    const until = Math.min(acceptedUntil.getTime(), issuedAt.getTime() + OLDEST_TOKEN_MS);
    // It is kept a little longer, for a replica whose clock is behind.
    if (!(await this.store.setIfAbsent(key, true, until + CLOCK_SKEW_MS))) {
      throw new TokenError('replayed', 'The token has already been used.');
    }
  }
}
