import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, meetsPasswordRule, PASSWORD_RULE } from '#domain';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  Freshness,
  LoginSessions,
  ProjectionReader,
  sendPage,
  SignInRecorder,
  temporarilyUnavailable,
} from '#sign-in';
import { BrowserSessions } from '../sessions/browser-sessions.js';
import { Accounts, type Account } from './accounts.js';
import { DirectoryClient } from './directory-client.js';
import { Forms } from './forms.js';
import { NEW_PASSWORD_PATH, newPasswordPage, signInPage } from './pages.js';

const ACCOUNT_CHANGED =
  'Your account has changed since you gave your password. Sign in again, with the new password if you chose one.';
const NOT_CONFIRMED = 'The directory did not confirm the new password. Try again shortly.';

/** The second form, for a user with `forceChangePasswordNextSignIn`. Until then they have no session. */
@Controller()
@UseFilters(ErrorPageFilter)
export class NewPasswordController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly accounts: Accounts,
    private readonly logins: LoginSessions,
    private readonly directory: DirectoryClient,
    private readonly sessions: BrowserSessions,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  @Post(NEW_PASSWORD_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'The form for a password that must be changed',
    form: ['ticket', 'newPassword', 'confirmPassword'],
  })
  async change(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { ticket, asked, changing } = await this.forms.submitted(request);
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const current = changing && (await this.logins.userOf(snapshot, changing));
    if (!current) {
      return sendPage(reply, signInPage({ ticket, problem: { message: ACCOUNT_CHANGED } }));
    }
    const { tenantId, userId } = changing;
    const account = { tenantId, user: current.user };
    const name = current.user.userPrincipalName;
    const password = field(request.body, 'newPassword') ?? '';
    const message = await this.objection(account, password, field(request.body, 'confirmPassword'));
    if (message) return sendPage(reply, newPasswordPage(ticket, name, { message }));

    const attempt = Object.assign(this.recorder.begin(request, 'password'), { tenantId, userId });
    const sessionStamp = await this.directory.changePassword(
      snapshot,
      account,
      password,
      request.id,
    );
    if (!sessionStamp) {
      const refusal = this.recorder.refuse(request, temporarilyUnavailable(NOT_CONFIRMED));
      const problem = { ...refusal, traceId: request.id };
      return sendPage(reply.status(refusal.status), newPasswordPage(ticket, name, problem));
    }
    const proved = { tenantId, userId, sessionStamp, authenticatedAt: this.clock.now() };
    await this.sessions.start(reply, snapshot, asked, proved);
    this.recorder.succeed(attempt);
  }

  private async objection(
    account: Account,
    password: string,
    confirmation = '',
  ): Promise<string | undefined> {
    if (password !== confirmation) return 'The two passwords differ.';
    if (!meetsPasswordRule(password)) return `That password is not allowed. ${PASSWORD_RULE}`;
    const isOld = await this.accounts.isPassword(account, password);
    return isOld ? 'The new password must differ from the old one.' : undefined;
  }
}
