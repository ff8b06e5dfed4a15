import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import {
  asPageOwner,
  offerRestart,
  isStepUp,
  ProjectionReader,
  showPagesOf,
  SignInError,
  SignInRecorder,
  type SignInRequest,
  type Snapshot,
} from '#sign-in';
import { decide, type Grant } from '../policy/decide.js';
import type { Denial, Need } from '../policy/objections.js';
import { ApplicationError, applicationError } from './application-error.js';
import { CheckServices, type SignIn } from './checks/check.js';
import { CHECKS } from './checks/checks.js';
import { LoginHop, type ReturnFromLogin } from './login-hop.js';
import { Protocols } from './protocol.js';
import { questionFor } from './question.js';

type Start = Pick<SignIn, 'request' | 'reference' | 'transactionId' | 'snapshot'>;

function anotherAccountUrlOf({ protocol, request }: SignIn): string {
  const anyone = { loginHint: undefined, domainHint: undefined, hintedAccount: undefined };
  return protocol.urlOf({ ...request, ...anyone, maxAgeMs: 0 });
}

/** The user's account is the cause, so its page offers another. */
class DenialError extends SignInError {
  constructor(signIn: SignIn, { code, message, advice }: Denial) {
    const url = anotherAccountUrlOf(signIn);
    const link = { id: 'another-account', text: 'Sign in with another account', url };
    super({ code, status: 403, message, advice, link });
  }
}

function notPassively(unmet: Need): ApplicationError {
  const { need } = unmet;
  const refusal = 'refusal' in unmet && unmet.refusal;
  if (refusal) return applicationError(refusal.code, refusal.message, refusal.advice);
  const advice = 'The application must ask again, and allow a page to be shown.';
  if (isStepUp(need)) {
    const code = need === 'registration' ? 'AADSTS50079' : 'AADSTS50076';
    return applicationError(code, 'The user must use a second factor.', advice);
  }
  return need === 'consent'
    ? applicationError('AADSTS65001', 'The user has not consented to all that is asked.', advice)
    : applicationError('AADSTS50058', 'No user who fits the request is signed in.', advice);
}

/** The one way from an application's request in a browser to a user's token, whatever the protocol. */
@Injectable()
export class SignInPipeline {
  constructor(
    private readonly services: CheckServices,
    private readonly projections: ProjectionReader,
    private readonly protocols: Protocols,
    private readonly login: LoginHop,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  async begin(reply: FastifyReply, request: SignInRequest): Promise<void> {
    const reference = this.login.sessionOf(reply.request, request.isPassive);
    await this.run(reply, { request, reference, snapshot: await this.projections.snapshot() });
  }

  /** Login has posted its token. */
  async receive(reply: FastifyReply, wresult: string, ticket: string | undefined): Promise<void> {
    const snapshot = await this.projections.snapshot();
    const returned = await this.login.receive(reply, snapshot, wresult, ticket);
    if (returned) await this.runAgain(reply, returned, snapshot);
  }

  /** Login's token came without cookies, and the browser has now brought them. */
  async resume(reply: FastifyReply): Promise<void> {
    const snapshot = await this.projections.snapshot();
    await this.runAgain(reply, await this.login.resume(reply), snapshot);
  }

  private runAgain(
    reply: FastifyReply,
    { state: { id, request }, result: reference }: ReturnFromLogin,
    snapshot: Snapshot,
  ): Promise<void> {
    return this.run(reply, { request, reference, transactionId: id, snapshot });
  }

  private async run(reply: FastifyReply, start: Start): Promise<void> {
    const protocol = this.protocols.named(start.request.protocol);
    const attempt = this.recorder.begin(reply.request, protocol.recordedAs ?? protocol.name);
    const signIn: SignIn = {
      protocol,
      attempt,
      occasion: {
        origin: { ipAddress: attempt.ipAddress },
        wanted: start.request.permissions?.resources,
      },
      now: this.clock.now(),
      // V8 gives an object that begins with a spread a new shape each time that it grows.
      ...start,
    };
    try {
      for (const check of CHECKS) await check(signIn, this.services);
      attempt.policies = signIn.verdict?.results;
      const decision = decide(signIn);
      if (decision.kind === 'deny') throw new DenialError(signIn, decision);
      if (decision.kind === 'need') await this.ask(reply, signIn, decision);
      else if (decision.kind === 'consented') this.reportConsent(reply, signIn);
      else await this.allow(reply, signIn, decision.grant);
    } catch (error) {
      if (await this.returnToApplication(reply, signIn, error)) return;
      offerRestart(reply.request, protocol.urlOf(start.request));
      if (error instanceof DenialError) await this.takeLook(reply, signIn);
      throw error;
    }
  }

  /** The user has just left pages in their tenant's look, whose text may say where to get help. */
  private async takeLook(reply: FastifyReply, { app }: SignIn): Promise<void> {
    if (!app) return;
    showPagesOf(reply.request, {
      ...(await asPageOwner(app.tenant)),
      applicationName: app.principal.displayName,
      logoOrigin: new URL(this.services.settings.loginUrl).origin,
    });
  }

  private async ask(reply: FastifyReply, signIn: SignIn, need: Need): Promise<void> {
    const { request, snapshot, app, accepted } = signIn;
    if (request.isPassive) throw notPassively(need);
    const isQuestion = need.need === 'consent' || need.need === 'confirmation';
    if (!isQuestion) return this.login.sendToSignIn(reply, signIn, need);
    if (!app || !accepted) throw new Error('A question was to be asked of nobody.');
    const asked = { userId: accepted.user.id, anotherAccountUrl: anotherAccountUrlOf(signIn) };
    await this.login.sendToAsk(reply, signIn, await questionFor(snapshot, app, asked, need));
  }

  private async allow(reply: FastifyReply, signIn: SignIn, grant: Grant): Promise<void> {
    const { protocol, request, address, snapshot, signedIn, attempt } = signIn;
    if (!address || !signedIn) throw new Error('A sign-in was allowed before all was checked.');
    const identity = await this.services.identities.of(snapshot, grant);
    const answer = await protocol.answer(request, identity, address, snapshot, grant.app);
    const { tokenLifetimeMs, issuer, sealedSubject } = answer;
    if (tokenLifetimeMs !== undefined) {
      const { appId } = grant.app.principal;
      const participant = {
        protocol: protocol.name,
        appId,
        returnAddress: address,
        issuer,
        sealedSubject,
      };
      await this.services.sessions.noteParticipant(signedIn.session, participant, tokenLifetimeMs);
    }
    if (protocol.hasPassiveRequests) this.login.shareWithFrames(reply, signedIn.session);
    answer.send(reply);
    this.recorder.succeed(attempt);
  }

  private reportConsent(reply: FastifyReply, { protocol, request, address, app }: SignIn): void {
    if (!address || !protocol.consented) throw new Error('A consent has nowhere to be reported.');
    protocol.consented(reply, request, { address, tenantId: app?.tenant.id });
  }

  /** No error goes to an address that has not been checked, and no fault of ours goes anywhere. */
  private async returnToApplication(
    reply: FastifyReply,
    { protocol, request, address, tenantId, app, accepted }: SignIn,
    error: unknown,
  ): Promise<boolean> {
    if (!address || !(error instanceof SignInError)) return false;
    // A passive request is in a hidden frame, where nobody would read a page.
    const isTheirs = error instanceof DenialError || error instanceof ApplicationError;
    // A link in a tenant's name must not lead straight to an application that it has never taken on.
    const isTrusted = !app?.isProspective || accepted !== undefined;
    if (!request.isPassive && !(isTheirs && isTrusted)) return false;
    if (!(await protocol.deny?.(reply, request, error.refusal, { address, tenantId, app })))
      return false;
    this.recorder.refuse(reply.request, error);
    return true;
  }
}
