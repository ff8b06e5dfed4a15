import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Mailer } from '#platform';
import { sendPage } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import type { Problem } from '../../flow/problem.js';
import type { Step, StepContext } from '../../flow/step.js';
import { allowsReset } from './reset-offer.js';
import { signInPage } from './pages.js';

/** The first form. It asks for a user name, and for a password unless the domain is federated. */
@Injectable()
export class PasswordStep implements Step {
  readonly name = 'password';

  constructor(
    private readonly forms: Forms,
    private readonly mailer: Mailer,
  ) {}

  async show(reply: FastifyReply, context: StepContext, problem?: Problem): Promise<void> {
    const offersReset = this.mailer.isSetUp && (await allowsReset(context.snapshot, context.login));
    const login = { ...context.login, offersReset };
    const ticket = this.forms.open(reply, { login });
    sendPage(reply, signInPage({ login, ticket, username: login.requirements.loginHint, problem }));
  }
}
