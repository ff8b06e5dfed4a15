import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, methodsOf } from '#domain';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  ProjectionReader,
  SignInRecorder,
  temporarilyUnavailable,
} from '#sign-in';
import { Forms, type Form } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import { MethodChanges } from '../../flow/method-changes.js';
import { OwnPages } from '../../flow/own-pages.js';
import type { Problem } from '../../flow/problem.js';
import { RepeatedPosts } from '../../flow/repeated-posts.js';
import { AfterEnrolment, type Enrolled } from '../recovery-codes/after-enrolment.js';
import { Authenticators } from './authenticators.js';
import { EnrolStep } from './enrol.step.js';
import { ENROL_PATH } from './page.js';

const WRONG_CODE =
  "That is not the app's current code. Check the key and the device's clock, and try again.";
const NOT_CONFIRMED =
  'The directory did not confirm the new authenticator. Keep it in your app, and try again shortly.';

@Controller()
@UseFilters(ErrorPageFilter)
export class EnrolController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly forms: Forms,
    private readonly posts: RepeatedPosts,
    private readonly ownPages: OwnPages,
    private readonly authenticators: Authenticators,
    private readonly changes: MethodChanges,
    private readonly step: EnrolStep,
    private readonly after: AfterEnrolment,
    private readonly flow: LoginFlow,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  @Post(ENROL_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'The form that adds an authenticator app',
    form: ['ticket', 'otp'],
  })
  async enrol(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const work = (): Promise<Enrolled | undefined> => this.add(reply, form);
    await this.posts.once(reply, work, (done) => this.after.show(reply, form.login, done));
  }

  private async add(
    reply: FastifyReply,
    { login, ticket, enrolment }: Form,
  ): Promise<Enrolled | undefined> {
    const { request } = reply;
    const snapshot = await this.projections.snapshot();
    const signedIn = await this.ownPages.admit(reply, snapshot, login, 'enrol');
    if (!signedIn) return undefined;
    const { user, tenant, session } = signedIn;
    if (enrolment?.userId !== user.id || methodsOf(user, 'totp')[0]?.id === enrolment.id) {
      await this.flow.begin(reply, snapshot, login);
      return undefined;
    }
    const { id, secret } = enrolment;
    const showAgain = async (problem: Problem): Promise<undefined> => {
      await this.step.showAgain(reply, signedIn, { login, ticket, secret, problem });
    };
    const step = await this.authenticators.stepOf(secret, field(request.body, 'otp') ?? '');
    if (step === undefined) return showAgain({ message: WRONG_CODE });

    const attempt = this.recorder.begin(request, 'second_factor');
    Object.assign(attempt, { tenantId: tenant.id, userId: user.id });
    await this.authenticators.useStep(id, step);
    const account = { tenantId: tenant.id, user };
    const totp = { id, sealedSecret: this.authenticators.seal(account, secret) };
    const added = await this.changes.add(
      { snapshot, account, correlationId: request.id },
      { totp },
    );
    if (typeof added === 'string') {
      const refusal = this.recorder.refuse(request, temporarilyUnavailable(NOT_CONFIRMED));
      void reply.status(refusal.status);
      return showAgain({ ...refusal, traceId: request.id });
    }
    const proof = { of: session, method: 'totp', methodId: id, at: this.clock.now() } as const;
    return this.after.prove(reply, login, { proof, attempt, ...added });
  }
}
