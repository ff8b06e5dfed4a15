import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import {
  ACTION,
  CLOCK_SKEW_MS,
  isSecureUrl,
  LargeTokenBudget,
  messageUrl,
  thumbprint,
  TokenError,
  type VerifiedToken,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { hashSecret } from '#secrets';
import {
  federatedDomain,
  Freshness,
  isSameFederation,
  LOGIN_ENDPOINT_PATH,
  ProjectionReader,
  RoundTrips,
  SignInError,
  SignInRecorder,
  type Authentication,
  type FederationReference,
  type LoginRequest,
  type Snapshot,
} from '#sign-in';
import { ExpiringStore } from '#storage';
import { DISABLED } from '../password/accounts.js';
import type { Referral } from '../password/pages.js';
import { BrowserSessions } from '../sessions/browser-sessions.js';
import { audienceOf, OLDEST_TOKEN_MS, userNamedBy, verifyUpstreamToken } from './upstream-token.js';

export const CONTINUE_PATH = `${LOGIN_ENDPOINT_PATH}/continue`;

interface Departure {
  readonly asked: LoginRequest;
  readonly tenantId: string;
  readonly federation: FederationReference;
  readonly at: number;
}

type Proved = Omit<Authentication, 'sessionId'>;

function authenticationTime(token: VerifiedToken, { asked, at }: Departure, now: number): number {
  const time = Math.min((token.authenticatedAt ?? token.issuedAt).getTime(), now);
  if (asked.wfresh === undefined || time >= at - asked.wfresh * 60_000 - CLOCK_SKEW_MS) return time;
  const message = 'The provider sent an older sign-in than the application allows (wfresh).';
  throw new TokenError('expired', message);
}

/** Sign-in at a federated domain's own provider, for which login is the relying party. */
@Injectable()
export class UpstreamSignIn {
  private readonly trips: RoundTrips<Departure, Proved>;
  private readonly budget = new LargeTokenBudget();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly sessions: BrowserSessions,
    private readonly recorder: SignInRecorder,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {
    const continueUrl = settings.loginUrl + CONTINUE_PATH;
    this.trips = new RoundTrips('login', continueUrl, sessions.cookies, store, clock);
  }

  /** Where to send this browser, unless the domain is not a verified, federated one. */
  async begin(
    reply: FastifyReply,
    snapshot: Snapshot,
    asked: LoginRequest,
    domain: string,
  ): Promise<Referral | undefined> {
    const tenant = await snapshot.tenantOfDomain(domain);
    const federated = tenant && (await federatedDomain(tenant, domain));
    if (!tenant || !federated) return undefined;
    const { root, federation } = federated;
    if (!isSecureUrl(federation.passiveSignInUri)) {
      throw new Error(`Federation ${federation.id} has a sign-in URL that is not secure.`);
    }
    const wctx = await this.trips.begin(reply.request, reply, {
      asked,
      tenantId: tenant.id,
      federation: { root, id: federation.id },
      at: this.clock.now(),
    });
    const url = messageUrl(federation.passiveSignInUri, {
      wa: ACTION.signIn,
      wtrealm: audienceOf(federation),
      wreply: this.settings.loginUrl + LOGIN_ENDPOINT_PATH,
      wctx,
      wfresh: asked.wfresh,
    });
    return { domain, provider: new URL(url).host, url };
  }

  /** The provider has posted its token. */
  async receive(reply: FastifyReply, wresult: string, wctx: string | undefined): Promise<void> {
    const attempt = this.recorder.begin(reply.request, 'upstream');
    const trip = await this.trips.find(wctx);
    const { tenantId, federation, asked } = trip.state;
    const snapshot = await this.projections.snapshot();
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
    const authenticatedAt = authenticationTime(token, trip.state, now);
    await this.useOnce(token);
    const user = await userNamedBy(token, tenant, federation);
    attempt.userId = user.id;
    if (!user.accountEnabled) {
      throw new SignInError({ ...DISABLED, advice: 'It must be enabled in this directory too.' });
    }
    const { id: userId, sessionStamp } = user;
    const identity = { tenantId, userId, sessionStamp, authenticatedAt, federation };
    if (await this.trips.arrive(reply.request, reply, { ...trip, identity })) {
      await this.sessions.start(reply, snapshot, asked, identity);
      this.recorder.succeed(attempt);
    }
  }

  async resume(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const snapshot = await this.projections.snapshot();
    const { state, identity } = await this.trips.resume(request);
    await this.sessions.start(reply, snapshot, state.asked, identity);
    const { tenantId, userId } = identity;
    this.recorder.succeed({ ...this.recorder.begin(request, 'upstream'), tenantId, userId });
  }

  /** Across tenants, since two may trust one provider. */
  private async useOnce({
    certificate,
    id,
    issuedAt,
    acceptedUntil,
  }: VerifiedToken): Promise<void> {
    const key = `login:used-token:${hashSecret(thumbprint(certificate, 'sha256') + id)}`;
    const until = Math.min(acceptedUntil.getTime(), issuedAt.getTime() + OLDEST_TOKEN_MS);
    // Kept a little longer, for a replica whose clock is behind.
    if (!(await this.store.setIfAbsent(key, true, until + CLOCK_SKEW_MS))) {
      throw new TokenError('replayed', 'The token has already been used.');
    }
  }
}
