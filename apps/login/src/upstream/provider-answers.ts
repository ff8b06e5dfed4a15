import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import {
  DISABLED,
  Freshness,
  ProjectionReader,
  SignInError,
  SignInRecorder,
  type Attempt,
  type PendingSignIn,
  type ReturnedSignIn,
} from '#sign-in';
import { LoginFlow } from '../flow/login-flow.js';
import { federationChanged, providerAt, type UpstreamProtocol } from './protocol.js';
import { proofOf } from './provider-proof.js';
import { ProviderUsers } from './provider-users.js';
import { SignOutHints } from './sign-out-hints.js';
import { UpstreamStep, type UpstreamRequest, type UpstreamResult } from './upstream.step.js';

/** Takes a provider's answer, in any protocol, from its arrival to a session. */
@Injectable()
export class ProviderAnswers {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly upstream: UpstreamStep,
    private readonly users: ProviderUsers,
    private readonly hints: SignOutHints,
    private readonly flow: LoginFlow,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  async receive<Message, Hint>(
    reply: FastifyReply,
    protocol: UpstreamProtocol<Message, Hint>,
    ticket: string | undefined,
    message: Message,
  ): Promise<void> {
    const attempt = this.recorder.begin(reply.request, 'upstream');
    const pending = await this.upstream.pending.find(reply.request, ticket);
    const returned = { ...pending, result: await this.check(protocol, pending, message, attempt) };
    if (await this.upstream.pending.arrive(reply, returned)) {
      await this.finish(reply, returned, attempt);
    }
  }

  /** The answer came without cookies, and the browser has now brought them. */
  async resume(reply: FastifyReply): Promise<void> {
    const returned = await this.upstream.pending.resume(reply.request);
    const { tenantId, userId } = returned.result.of;
    const attempt = this.recorder.begin(reply.request, 'upstream');
    await this.finish(reply, returned, Object.assign(attempt, { tenantId, userId }));
  }

  private async check<Message, Hint>(
    protocol: UpstreamProtocol<Message, Hint>,
    { ticket, state, startedAt }: PendingSignIn<UpstreamRequest>,
    message: Message,
    attempt: Attempt,
  ): Promise<UpstreamResult> {
    const snapshot = await this.projections.snapshot();
    const tenant = await snapshot.tenantById(state.provider.tenantId);
    attempt.tenantId = tenant?.id;
    await this.freshness.require(snapshot.system);
    if (tenant) await this.freshness.require(tenant);
    const provider = await providerAt(snapshot, state.provider);
    // A SAML assertion would otherwise pass as a WS-Federation token, which names no request.
    if (provider?.federation.preferredAuthenticationProtocol !== protocol.name) {
      throw federationChanged(state.provider);
    }
    const { demands } = state;
    const answer = await protocol.verify({ ...provider, ticket, demands }, message);
    const proof = proofOf(answer, { ...demands, startedAt }, provider.federation, this.clock.now());
    const user = await this.users.of(provider, answer, attempt.traceId);
    attempt.userId = user.id;
    if (!user.accountEnabled) {
      throw new SignInError({ ...DISABLED, advice: 'It must be enabled in this directory too.' });
    }
    const of = { ...state.provider, userId: user.id, sessionStamp: user.sessionStamp };
    return { ...proof, of, packedHint: this.hints.pack(provider, answer.signOutHint) };
  }

  private async finish(
    reply: FastifyReply,
    { state, browser, result }: ReturnedSignIn<UpstreamRequest, UpstreamResult>,
    attempt: Attempt,
  ): Promise<void> {
    const { packedHint, ...proof } = result;
    if (packedHint) await this.hints.keep(browser, state.provider, packedHint);
    // An earlier snapshot may lack a user who has just been created.
    await this.flow.prove(reply, await this.projections.snapshot(), state, proof, attempt);
  }
}
