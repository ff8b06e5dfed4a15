import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, domainOf, fold, type AccessPass } from '#domain';
import { Endpoint } from '#platform';
import { looksLikeCode } from '#secrets';
import {
  Accounts,
  ErrorPageFilter,
  field,
  Freshness,
  LONGEST_USER_NAME,
  ProjectionReader,
  provedUserOf,
  sendPage,
  SignInError,
  SignInRecorder,
  WRONG_PASSWORD,
  type Account,
  type Attempt,
  type Rejection,
  type Snapshot,
} from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import { RepeatedPosts, type Achieved } from '../../flow/repeated-posts.js';
import type { NewProof } from '../../flow/step.js';
import { UpstreamStep } from '../../upstream/upstream.step.js';
import { Codes } from '../codes/codes.js';
import {
  HOME_REALM_PATH,
  PASSWORD_PATH,
  referralNotice,
  signInPage,
  type SignInForm,
} from './pages.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class PasswordController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly accounts: Accounts,
    private readonly codes: Codes,
    private readonly posts: RepeatedPosts,
    private readonly upstream: UpstreamStep,
    private readonly flow: LoginFlow,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  @Post(PASSWORD_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'The sign-in form',
    form: ['ticket', 'username', 'password'],
  })
  async signIn(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { ticket, login } = this.forms.submitted(request);
    const username = (field(request.body, 'username') ?? '').trim().slice(0, LONGEST_USER_NAME);
    const password = field(request.body, 'password');
    const again = (details: Partial<SignInForm>): void =>
      sendPage(reply, signInPage({ login, ticket, username, ...details }));
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);

    const referral = await this.upstream.refer(
      reply,
      snapshot,
      login,
      domainOf(username),
      username,
    );
    if (referral) return again({ referral });
    if (!username || !password) {
      return again({ problem: { message: `Enter your ${username ? 'password' : 'user name'}.` } });
    }
    const attempt = this.recorder.begin(request, 'password');
    const signIn = async (): Promise<Achieved | undefined> => {
      const outcome = await this.proofOf(snapshot, username, password, attempt);
      if (!('code' in outcome)) {
        const session = await this.flow.prove(reply, snapshot, login, outcome, attempt);
        return session && { session };
      }
      this.recorder.refuse(request, new SignInError({ ...outcome, advice: '' }));
      void reply.status(outcome.status);
      again({ problem: { ...outcome, traceId: request.id } });
      return undefined;
    };
    // A password can be given twice, but an access pass may be usable once.
    if (!looksLikeCode(password)) await signIn();
    else await this.posts.once(reply, signIn, () => this.flow.begin(reply, snapshot, login));
  }

  @Post(HOME_REALM_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "The sign-in form's notice for a federated domain; empty for any other",
    form: ['ticket', 'domain'],
  })
  async homeRealm(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { login } = this.forms.submitted(request);
    const domain = fold(field(request.body, 'domain') ?? '');
    const snapshot = await this.projections.snapshot();
    const referral = await this.upstream.refer(reply, snapshot, login, domain);
    const notice = referral ? referralNotice(referral).toString() : '';
    void reply.type('text/html; charset=utf-8').send(notice);
  }

  /** The password field also takes an access pass. */
  private async proofOf(
    snapshot: Snapshot,
    username: string,
    password: string,
    attempt: Attempt,
  ): Promise<NewProof | Rejection> {
    let pass: AccessPass | undefined;
    const isPass = ({ user }: Account): boolean => {
      pass = this.codes.passIn(user, password);
      return pass !== undefined;
    };
    const account = await this.accounts.check(snapshot, username, password, attempt, isPass);
    if ('code' in account) return account;
    const of = provedUserOf(account);
    if (!pass) return { of, method: 'password', at: this.clock.now() };
    const proof = await this.codes.usePass(
      { snapshot, account, correlationId: attempt.traceId },
      pass,
    );
    return proof ? { ...proof, of } : WRONG_PASSWORD;
  }
}
