import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  Freshness,
  ProjectionReader,
  sendPage,
  Sessions,
  SignInError,
  SignInRecorder,
  type Session,
} from '#sign-in';
import { ExpiringStore } from '#storage';
import { Forms } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import type { LoginRequest } from '../../flow/login-request.js';
import { RepeatedPosts, type Achieved } from '../../flow/repeated-posts.js';
import { signInPage } from '../password/pages.js';
import { Codes } from '../codes/codes.js';
import { CODE_PATH } from './page.js';
import { SecondFactorStep } from './second-factor.step.js';

const MOST_WRONG_CODES = 10;
const SESSION_ENDED = 'That was one wrong code too many, so you must sign in again.';

const wrongCodesIn = ({ sid }: Session): string => `login:wrong-codes:${sid}`;

@Controller()
@UseFilters(ErrorPageFilter)
export class SecondFactorController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly posts: RepeatedPosts,
    private readonly codes: Codes,
    private readonly sessions: Sessions,
    private readonly store: ExpiringStore,
    private readonly step: SecondFactorStep,
    private readonly flow: LoginFlow,
    private readonly recorder: SignInRecorder,
  ) {}

  @Post(CODE_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "The form for an authenticator's code, a recovery code or an access pass",
    form: ['ticket', 'otp'],
  })
  async submit(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { login } = this.forms.submitted(request);
    await this.posts.once(
      reply,
      () => this.check(reply, login),
      async () => this.flow.begin(reply, await this.projections.snapshot(), login),
    );
  }

  private async check(reply: FastifyReply, login: LoginRequest): Promise<Achieved | undefined> {
    const { request } = reply;
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const signedIn = await this.flow.signedIn(reply, snapshot);
    const typed = field(request.body, 'otp');
    if (!signedIn || !typed) {
      await this.flow.begin(reply, snapshot, login);
      return undefined;
    }
    const { tenant, user, session } = signedIn;
    const attempt = this.recorder.begin(request, 'second_factor');
    Object.assign(attempt, { tenantId: tenant.id, userId: user.id });
    const account = { tenantId: tenant.id, user };
    const outcome = await this.codes.check({ snapshot, account, correlationId: request.id }, typed);
    if (!('code' in outcome)) {
      await this.store.delete(wrongCodesIn(session));
      const proof = { ...outcome, of: session };
      return { session: await this.flow.prove(reply, snapshot, login, proof, attempt) };
    }

    this.recorder.refuse(request, new SignInError({ ...outcome, advice: '' }));
    const problem = { ...outcome, traceId: request.id };
    const wrong = await this.store.increment(wrongCodesIn(session), 1, session.expiresAt);
    if (wrong < MOST_WRONG_CODES) {
      await this.step.show(reply, { snapshot, login, signedIn }, problem);
      return undefined;
    }
    await this.sessions.end(session);
    const form = {
      login,
      ticket: this.forms.open(reply, { login }),
      username: user.userPrincipalName,
    };
    sendPage(reply, signInPage({ ...form, problem: { ...problem, message: SESSION_ENDED } }));
    return undefined;
  }
}
