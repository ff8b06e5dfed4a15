import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, domainOf, fold } from '#domain';
import {
  asPageOwner,
  federatedDomain,
  pageOwnerOf,
  Sessions,
  showPagesOf,
  showPagesOfTenant,
  SignInRecorder,
  stricterOf,
  type Attempt,
  type Question,
  type Session,
  type SignedInUser,
  type Snapshot,
} from '#sign-in';
import { LoginCookies } from './login-cookies.js';
import type { LoginRequest } from './login-request.js';
import { needOf, nextStep, requirementsOf } from './next-step.js';
import { CANNOT_REGISTER, OwnPolicies, REGISTERING } from './own-policies.js';
import { SessionWriter } from './session-writer.js';
import { STEPS, type NewProof, type Step, type StepContext } from './step.js';

/** A hint counts only if it names a federated domain of the tenant that the request is for. */
async function hintedDomainOf(
  snapshot: Snapshot,
  { tenantId, requirements: { domainHint, loginHint } }: LoginRequest,
): Promise<string | undefined> {
  for (const domain of [domainHint && fold(domainHint), loginHint && domainOf(loginHint)]) {
    if (!domain) continue;
    const tenant = await snapshot.tenantOfDomain(domain);
    const isOwn = tenant && (tenantId === undefined || tenantId === tenant.id);
    if (isOwn && (await federatedDomain(tenant, domain))) return domain;
  }
  return undefined;
}

/** A sign-in that names no tenant takes the look of its user's, once that user has proved something. */
async function takeLook(
  { request }: FastifyReply,
  { snapshot, login, proved, signedIn }: StepContext,
): Promise<void> {
  const tenantId = login.tenantId ?? proved?.of.tenantId ?? signedIn?.tenant.id;
  if (!tenantId || tenantId === pageOwnerOf(request)?.tenantId) return;
  const tenant = await snapshot.tenantById(tenantId);
  const applicationName = login.ticket && login.applicationName;
  if (tenant) showPagesOf(request, { ...(await asPageOwner(tenant)), applicationName });
}

/** Takes a browser through login by asking `nextStep`, until that names a step to show. */
@Injectable()
export class LoginFlow {
  constructor(
    @Inject(STEPS) private readonly steps: readonly Step[],
    private readonly sessions: Sessions,
    private readonly writer: SessionWriter,
    private readonly cookies: LoginCookies,
    private readonly policies: OwnPolicies,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  /** The browser's user, if it has a session that is still good. A page with no tenant gets theirs. */
  async signedIn({ request }: FastifyReply, snapshot: Snapshot): Promise<SignedInUser | undefined> {
    const user = await this.sessions.signedIn(
      snapshot,
      this.cookies.sessionReference.read(request),
    );
    if (user && !pageOwnerOf(request)?.tenantId) await showPagesOfTenant(request, user.tenant);
    return user;
  }

  /** The STS has sent the browser here, or the user has answered its question. */
  async begin(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    question?: Question,
  ): Promise<void> {
    const signedIn = await this.signedIn(reply, snapshot);
    await this.advance(reply, { snapshot, login, signedIn, question });
  }

  /** A step has checked a proof. This shows the next step, and returns any session that has the proof. */
  async prove(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    proof: NewProof,
    attempt: Attempt,
  ): Promise<Session | undefined> {
    const context = await this.accept(reply, snapshot, login, proof, attempt);
    await this.advance(reply, context);
    return context.signedIn?.session;
  }

  /** The same, but it shows nothing. The attempt counts as a success once the proof is in a session. */
  async accept(
    reply: FastifyReply,
    snapshot: Snapshot,
    login: LoginRequest,
    proof: NewProof,
    attempt: Attempt,
  ): Promise<StepContext> {
    const { of, ...given } = proof;
    const current = await this.sessions.userOf(snapshot, of);
    if (!current) return { snapshot, login };
    const context = { snapshot, login, proved: { ...proof, ...current } };
    if (nextStep({ ...context, now: this.clock.now() }) !== 'start-session') return context;
    const session = await this.writer.start(reply, of, { ...given, transactionId: login.id });
    if (!session) return { snapshot, login };
    attempt.proofs = session.proofs;
    this.recorder.succeed(attempt);
    return { snapshot, login, signedIn: await this.sessions.authenticated(snapshot, session) };
  }

  /** Adds what policies ask of a user who is to enrol. It throws if enrolling is the only way to meet that. */
  private async beforeEnrolment(
    reply: FastifyReply,
    given: StepContext,
    now: number,
  ): Promise<LoginRequest> {
    const { login, signedIn } = given;
    if (!signedIn || nextStep({ ...given, now }) !== 'enrol') return login;
    const verdict = await this.policies.require(reply.request, signedIn, REGISTERING);
    const stricter = { ...login, requirements: stricterOf(login.requirements, verdict.demanded) };
    const facts = { ...given, login: stricter, now };
    const lacksFactor = verdict.demanded.multiFactor && needOf(facts) === 'second-factor';
    if (!lacksFactor || nextStep(facts) !== 'enrol') return stricter;
    throw this.policies.refusal(reply.request, signedIn, verdict, CANNOT_REGISTER);
  }

  private async advance(reply: FastifyReply, given: StepContext): Promise<void> {
    const now = this.clock.now();
    const asked = { ...given.login, requirements: requirementsOf({ ...given, now }) };
    const login = await this.beforeEnrolment(reply, { ...given, login: asked }, now);
    const context = { ...given, login, hintedDomain: await hintedDomainOf(given.snapshot, login) };
    const name = nextStep({ ...context, now });
    const step = this.steps.find((each) => each.name === name);
    if (!step) throw new Error(`Login has no step named ${name}.`);
    // The answer passes by itself, so no read is spent on its look.
    if (name !== 'answer') await takeLook(reply, context);
    return step.show(reply, context);
  }
}
