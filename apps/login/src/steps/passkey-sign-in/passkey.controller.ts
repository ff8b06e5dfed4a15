import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, domainOf, live } from '#domain';
import { Endpoint } from '#platform';
import {
  DISABLED,
  ErrorPageFilter,
  federatedDomain,
  Freshness,
  ProjectionReader,
  provedUserOf,
  SignInError,
  SignInRecorder,
  type Attempt,
  type Rejection,
  type Snapshot,
} from '#sign-in';
import { Forms, type Form } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import type { Problem } from '../../flow/problem.js';
import type { NewProof } from '../../flow/step.js';
import { PasswordStep } from '../password/password.step.js';
import { SecondFactorStep } from '../second-factor/second-factor.step.js';
import { Passkeys, UNKNOWN_PASSKEY } from '../passkey/passkeys.js';
import { ownerOf } from '../passkey/rules.js';
import { PASSKEY_FACTOR_PATH, PASSKEY_PATH } from '../passkey/sign-in-form.js';
import { ASSERTION_FIELDS, fieldsIn, type Assertion } from '../passkey/webauthn.js';

/** Only the provider knows whether such a user may still sign in, so a passkey cannot replace it. */
const FEDERATED: Rejection = {
  ...UNKNOWN_PASSKEY,
  message:
    'This account signs in at its own organisation first. Type your user name to go there, and use the passkey afterwards.',
};

@Controller()
@UseFilters(ErrorPageFilter)
export class PasskeyController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly passkeys: Passkeys,
    private readonly firstPage: PasswordStep,
    private readonly secondFactor: SecondFactorStep,
    private readonly flow: LoginFlow,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  @Post(PASSKEY_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Signs in with a passkey alone',
    form: ['ticket', ...ASSERTION_FIELDS],
  })
  async alone(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const { login } = form;
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const attempt = this.recorder.begin(request, 'passkey');
    const assertion = fieldsIn(request.body, ASSERTION_FIELDS);
    const outcome = await this.proofOf(snapshot, form, assertion, attempt);
    if ('code' in outcome) {
      return this.firstPage.show(reply, { snapshot, login }, this.refuse(reply, outcome));
    }
    await this.flow.prove(reply, snapshot, login, outcome, attempt);
  }

  @Post(PASSKEY_FACTOR_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Takes a passkey as the second factor',
    form: ['ticket', ...ASSERTION_FIELDS],
  })
  async asFactor(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const { login } = form;
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const signedIn = await this.flow.signedIn(reply, snapshot);
    if (!signedIn) return this.flow.begin(reply, snapshot, login);
    const { tenant, user, session } = signedIn;
    const attempt = this.recorder.begin(request, 'passkey');
    Object.assign(attempt, { tenantId: tenant.id, userId: user.id });
    const assertion = fieldsIn(request.body, ASSERTION_FIELDS);
    const passkey = await this.passkeys.accept(form, user, assertion, 'second-factor');
    if ('code' in passkey) {
      const problem = this.refuse(reply, passkey);
      return this.secondFactor.show(reply, { snapshot, login, signedIn }, problem);
    }
    const at = this.clock.now();
    const proof = { of: session, method: 'passkey', methodId: passkey.id, at } as const;
    await this.flow.prove(reply, snapshot, login, proof, attempt);
  }

  /** It tells nothing about an account until one of that account's passkeys has signed. */
  private async proofOf(
    snapshot: Snapshot,
    form: Form,
    assertion: Assertion,
    attempt: Attempt,
  ): Promise<NewProof | Rejection> {
    const owner = ownerOf(assertion.userHandle);
    const tenant = owner && (await snapshot.tenantById(owner.tenantId));
    if (!owner || !tenant) return UNKNOWN_PASSKEY;
    attempt.tenantId = tenant.id;
    await this.freshness.require(tenant);
    const user = live(await tenant.object(owner.userId), 'user');
    if (!user) return UNKNOWN_PASSKEY;
    attempt.userId = user.id;
    const passkey = await this.passkeys.accept(form, user, assertion, 'alone');
    if ('code' in passkey) return passkey;
    if (!user.accountEnabled) return DISABLED;
    if (await federatedDomain(tenant, domainOf(user.userPrincipalName))) return FEDERATED;
    const of = provedUserOf({ tenantId: tenant.id, user });
    const at = this.clock.now();
    return { of, method: 'passkey', methodId: passkey.id, isMultiFactor: true, at };
  }

  private refuse(reply: FastifyReply, rejection: Rejection): Problem {
    const { request } = reply.status(rejection.status);
    this.recorder.refuse(request, new SignInError({ ...rejection, advice: '' }));
    return { ...rejection, traceId: request.id };
  }
}
