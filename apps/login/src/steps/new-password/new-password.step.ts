import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { User } from '#domain';
import { sendPage } from '#sign-in';
import { Forms, type FormState } from '../../flow/forms.js';
import type { Problem } from '../../flow/problem.js';
import type { Step, StepContext } from '../../flow/step.js';
import { FactorBeforePassword } from '../second-factor/factor-before-password.js';
import { NEW_PASSWORD_FACTOR_PATH, newPasswordPage } from './page.js';

/** The forms for a user with `forceChangePasswordNextSignIn`. They have no session yet. */
@Injectable()
export class NewPasswordStep implements Step {
  readonly name = 'new-password';

  constructor(
    private readonly forms: Forms,
    private readonly factor: FactorBeforePassword,
  ) {}

  async show(reply: FastifyReply, { login, proved }: StepContext): Promise<void> {
    if (!proved) throw new Error('A new password was asked for before the old one.');
    this.showTo(reply, proved.user, { login, provedUser: proved.of });
  }

  /** A password that must be changed may be a stolen one, so any second factor comes first. */
  showTo(reply: FastifyReply, user: User, state: FormState, problem?: Problem): void {
    const { login, shownFactor } = state;
    const ticket = this.forms.open(reply, state);
    if (this.factor.isOwed(user, shownFactor)) {
      return this.factor.ask(reply, NEW_PASSWORD_FACTOR_PATH, { login, ticket, user, problem });
    }
    sendPage(reply, newPasswordPage(login, ticket, user.userPrincipalName, problem));
  }
}
