import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, live } from '#domain';
import { Endpoint } from '#platform';
import {
  Accounts,
  ErrorPageFilter,
  field,
  Freshness,
  ProjectionReader,
  provedUserOf,
  sendPage,
  Sessions,
  SignInError,
  SignInRecorder,
  temporarilyUnavailable,
  type Attempt,
  type ProvedUser,
} from '#sign-in';
import { ChosenPasswords } from '../../flow/chosen-passwords.js';
import { DirectoryClient } from '../../flow/directory-client.js';
import { Forms, type Form } from '../../flow/forms.js';
import { LoginCookies } from '../../flow/login-cookies.js';
import { LoginFlow } from '../../flow/login-flow.js';
import { signInPage } from '../password/pages.js';
import { FACTOR_FIRST, FactorBeforePassword } from '../second-factor/factor-before-password.js';
import { NewPasswordStep } from './new-password.step.js';
import { NEW_PASSWORD_PATH, newPasswordPage } from './page.js';

const ACCOUNT_CHANGED =
  'Your account has changed since you gave your password. Sign in again, with the new password if you chose one.';
const NOT_CONFIRMED = 'The directory did not confirm the new password. Try again shortly.';

/** How long a second tap waits for SYNC to apply the change that the first tap made. */
const LOOKS_FOR_THE_CHANGE = 80;
const BETWEEN_LOOKS_MS = 100;

@Controller()
@UseFilters(ErrorPageFilter)
export class NewPasswordController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly accounts: Accounts,
    private readonly cookies: LoginCookies,
    private readonly factor: FactorBeforePassword,
    private readonly step: NewPasswordStep,
    private readonly chosen: ChosenPasswords,
    private readonly sessions: Sessions,
    private readonly directory: DirectoryClient,
    private readonly flow: LoginFlow,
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
    const form = this.forms.submitted(request);
    const { ticket, login, provedUser } = form;
    const password = field(request.body, 'newPassword') ?? '';
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const current = provedUser && (await this.sessions.userOf(snapshot, provedUser));
    if (!current) return this.afterAnotherChange(reply, form, password);
    if (this.factor.isOwed(current.user, form.shownFactor)) {
      return this.step.showTo(
        reply,
        current.user,
        { login, provedUser },
        { message: FACTOR_FIRST },
      );
    }

    const account = { tenantId: provedUser.tenantId, user: current.user };
    const name = current.user.userPrincipalName;
    const confirmation = field(request.body, 'confirmPassword');
    const message = await this.chosen.objection(account, password, confirmation);
    if (message) return sendPage(reply, newPasswordPage(login, ticket, name, { message }));

    const attempt = this.recorder.begin(request, 'password');
    Object.assign(attempt, { tenantId: provedUser.tenantId, userId: provedUser.userId });
    const change = await this.directory.changePassword(snapshot, account, password, request.id);
    if (change.outcome === 'changed') {
      const of = { ...provedUser, sessionStamp: change.sessionStamp };
      return this.signIn(reply, form, of, attempt);
    }
    if (change.outcome === 'account-changed' && (await this.seesChangeTo(provedUser))) {
      return this.afterAnotherChange(reply, form, password);
    }
    const refusal = this.recorder.refuse(request, temporarilyUnavailable(NOT_CONFIRMED));
    const problem = { ...refusal, traceId: request.id };
    sendPage(reply.status(refusal.status), newPasswordPage(login, ticket, name, problem));
  }

  /** The session gets any factor that was shown too, since its code cannot be used again. */
  private async signIn(
    reply: FastifyReply,
    { login, shownFactor }: Form,
    of: ProvedUser,
    attempt: Attempt,
  ): Promise<void> {
    const snapshot = await this.projections.snapshot();
    const password = { of, method: 'password', at: this.clock.now() } as const;
    const accepted =
      shownFactor && (await this.flow.accept(reply, snapshot, login, password, attempt));
    const session = accepted?.signedIn?.session;
    if (!shownFactor || !session) {
      await this.flow.prove(reply, snapshot, login, password, attempt);
      return;
    }
    this.cookies.sessionReference.replace(reply, session);
    const second = this.recorder.begin(reply.request, 'second_factor');
    Object.assign(second, { tenantId: of.tenantId, userId: of.userId });
    await this.flow.prove(reply, snapshot, login, { ...shownFactor, of }, second);
  }

  /**
   * The account has changed since this form was shown, most often by a first tap on the same button.
   * The chosen password is then tried as in any sign-in, with the same limits on guesses.
   */
  private async afterAnotherChange(
    reply: FastifyReply,
    { login, provedUser }: Form,
    password: string,
  ): Promise<void> {
    const snapshot = await this.projections.snapshot();
    const tenant = provedUser && (await snapshot.tenantById(provedUser.tenantId));
    const user = provedUser && live(await tenant?.object(provedUser.userId), 'user');
    const username = user?.userPrincipalName;
    if (username && password) {
      const attempt = this.recorder.begin(reply.request, 'password');
      const outcome = await this.accounts.check(snapshot, username, password, attempt);
      if (!('code' in outcome)) {
        const proof = {
          of: provedUserOf(outcome),
          method: 'password',
          at: this.clock.now(),
        } as const;
        await this.flow.prove(reply, snapshot, login, proof, attempt);
        return;
      }
      this.recorder.refuse(reply.request, new SignInError({ ...outcome, advice: '' }));
    }
    const ticket = this.forms.open(reply, { login });
    sendPage(reply, signInPage({ login, ticket, username, problem: { message: ACCOUNT_CHANGED } }));
  }

  private async seesChangeTo(user: ProvedUser): Promise<boolean> {
    for (let looks = 0; looks < LOOKS_FOR_THE_CHANGE; looks++) {
      if (!(await this.sessions.userOf(await this.projections.snapshot(), user))) return true;
      await sleep(BETWEEN_LOOKS_MS);
    }
    return false;
  }
}
