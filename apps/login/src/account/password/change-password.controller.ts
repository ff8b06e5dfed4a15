import { Controller, Get, Post, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Endpoint } from '#platform';
import {
  Accounts,
  ErrorPageFilter,
  field,
  redirect,
  SignInError,
  SignInRecorder,
  temporarilyUnavailable,
  WRONG_PASSWORD,
  type CurrentUser,
} from '#sign-in';
import { ChosenPasswords } from '../../flow/chosen-passwords.js';
import { DirectoryClient } from '../../flow/directory-client.js';
import type { Problem } from '../../flow/problem.js';
import { SessionWriter } from '../../flow/session-writer.js';
import { AccountPages, type AccountRequest } from '../frame/account-pages.js';
import { AccountPosts, type Outcome } from '../frame/account-posts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import { OwnSessions } from '../sessions/own-sessions.js';
import { passwordContent } from './page.js';

const path = ACCOUNT_PATH.methods;
const CHANGED = 'Your password is changed, and your sessions in other browsers have ended.';
const NOT_KEPT_HERE = 'You have no password that can be changed here.';
const NOT_CONFIRMED =
  'The directory did not confirm the new password, but it may still take effect. If you are asked to sign in again, try the new one first.';

const hasPasswordHere = ({ user, federation }: CurrentUser): boolean =>
  !federation && !!user.sealedPasswordHash;

@Controller()
@UseFilters(ErrorPageFilter)
export class ChangePasswordController {
  constructor(
    private readonly pages: AccountPages,
    private readonly posts: AccountPosts,
    private readonly accounts: Accounts,
    private readonly chosen: ChosenPasswords,
    private readonly directory: DirectoryClient,
    private readonly writer: SessionWriter,
    private readonly sessions: OwnSessions,
    private readonly recorder: SignInRecorder,
  ) {}

  @Get(ACCOUNT_PATH.password)
  @Endpoint({ access: 'anyone', summary: 'Shows the signed-in user the form for a new password' })
  async ask(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, ACCOUNT_PATH.password, 'change');
    if (request && hasPasswordHere(request)) this.show(reply, request);
    else if (request) redirect(reply, path);
  }

  @Post(ACCOUNT_PATH.password)
  @Endpoint({
    access: 'anyone',
    summary: "Changes the signed-in user's password",
    form: ['ticket', 'currentPassword', 'newPassword', 'confirmPassword'],
    status: 303,
  })
  change(@Res() reply: FastifyReply): Promise<void> {
    return this.posts.take(reply, 'change', async (request) => {
      if (!hasPasswordHere(request))
        return { path, notice: { tone: 'warning', text: NOT_KEPT_HERE } };
      const password = field(reply.request.body, 'newPassword') ?? '';
      const problem = await this.problemWith(reply, request, password);
      if (!problem) return this.store(reply, request, password);
      this.show(reply, request, problem);
      return undefined;
    });
  }

  private show(reply: FastifyReply, request: AccountRequest, problem?: Problem): void {
    const ticket = this.pages.ticketFor(reply, request);
    this.pages.show(
      reply,
      request,
      passwordContent(request.user.userPrincipalName, ticket, problem),
    );
  }

  /** The current password comes first, because the check of the new one tells whether it is that. */
  private async problemWith(
    reply: FastifyReply,
    { snapshot, account, user }: AccountRequest,
    password: string,
  ): Promise<Problem | undefined> {
    const { request } = reply;
    const current = field(request.body, 'currentPassword');
    void reply.status(200);
    if (!current) return { message: 'Enter your current password.' };
    const attempt = this.recorder.begin(request, 'password');
    const checked = await this.accounts.check(snapshot, user.userPrincipalName, current, attempt);
    if ('code' in checked) {
      this.recorder.refuse(request, new SignInError({ ...checked, advice: '' }));
      void reply.status(checked.status);
      const message =
        checked === WRONG_PASSWORD ? 'The current password is wrong.' : checked.message;
      return { message, code: checked.code, traceId: request.id };
    }
    const confirmation = field(request.body, 'confirmPassword');
    const message = await this.chosen.objection(account, password, confirmation);
    return message === undefined ? undefined : { message };
  }

  private async store(
    reply: FastifyReply,
    request: AccountRequest,
    password: string,
  ): Promise<Outcome | undefined> {
    const { snapshot, account, correlationId } = request;
    const change = await this.directory.changePassword(snapshot, account, password, correlationId);
    if (change.outcome !== 'changed') {
      const refusal = this.recorder.refuse(reply.request, temporarilyUnavailable(NOT_CONFIRMED));
      this.show(reply.status(refusal.status), request, { ...refusal, traceId: correlationId });
      return undefined;
    }
    const session = await this.writer.carryOver(reply, request.session, change.sessionStamp);
    const ended = await this.sessions.endOthers(request.session);
    return { path, session, ended, notice: { tone: 'success', text: CHANGED } };
  }
}
