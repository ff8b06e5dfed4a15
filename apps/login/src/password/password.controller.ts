import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, domainOf, fold } from '#domain';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  Freshness,
  ProjectionReader,
  sendPage,
  SignInError,
  SignInRecorder,
} from '#sign-in';
import { BrowserSessions } from '../sessions/browser-sessions.js';
import { UpstreamSignIn } from '../upstream/upstream-sign-in.js';
import { Accounts } from './accounts.js';
import { Forms } from './forms.js';
import {
  HOME_REALM_PATH,
  newPasswordPage,
  PASSWORD_PATH,
  referralNotice,
  signInPage,
  type SignInForm,
} from './pages.js';

/** Longer than any user's name, so cutting there can't make a name of what was none. */
const LONGEST_NAME = 256;

@Controller()
@UseFilters(ErrorPageFilter)
export class PasswordController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly accounts: Accounts,
    private readonly upstream: UpstreamSignIn,
    private readonly sessions: BrowserSessions,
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
    const { ticket, asked } = await this.forms.submitted(request);
    const username = (field(request.body, 'username') ?? '').trim().slice(0, LONGEST_NAME);
    const password = field(request.body, 'password');
    const again = (details: Partial<SignInForm>): void =>
      sendPage(reply, signInPage({ ticket, username, ...details }));
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);

    const referral = await this.upstream.begin(reply, snapshot, asked, domainOf(username));
    if (referral) return again({ referral });
    if (!username || !password) {
      return again({ problem: { message: `Enter your ${username ? 'password' : 'user name'}.` } });
    }
    const attempt = this.recorder.begin(request, 'password');
    const outcome = await this.accounts.check(snapshot, username, password, attempt);
    if ('code' in outcome) {
      this.recorder.refuse(request, new SignInError({ ...outcome, advice: '' }));
      void reply.status(outcome.status);
      return again({ problem: { ...outcome, traceId: request.id } });
    }
    const { tenantId, user } = outcome;
    const proved = { tenantId, userId: user.id, sessionStamp: user.sessionStamp };
    if (user.forceChangePasswordNextSignIn) {
      const next = await this.forms.open(reply, { asked, changing: proved });
      return sendPage(reply, newPasswordPage(next, user.userPrincipalName));
    }
    const authenticatedAt = this.clock.now();
    await this.sessions.start(reply, snapshot, asked, { ...proved, authenticatedAt });
    this.recorder.succeed(attempt);
  }

  @Post(HOME_REALM_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "The sign-in form's notice for a federated domain; empty for any other",
    form: ['ticket', 'domain'],
  })
  async homeRealm(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { asked } = await this.forms.submitted(request);
    const domain = fold(field(request.body, 'domain') ?? '');
    const snapshot = await this.projections.snapshot();
    const referral = await this.upstream.begin(reply, snapshot, asked, domain);
    const notice = referral ? referralNotice(referral).toString() : '';
    void reply.type('text/html; charset=utf-8').send(notice);
  }
}
