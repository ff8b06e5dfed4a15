import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import { sendPage } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import type { Problem } from '../../flow/problem.js';
import type { Step, StepContext } from '../../flow/step.js';
import { Passkeys } from '../passkey/passkeys.js';
import { secondFactorPage } from './page.js';

/** Asks a user who has a session for a second factor. */
@Injectable()
export class SecondFactorStep implements Step {
  readonly name = 'second-factor';

  constructor(
    private readonly forms: Forms,
    private readonly passkeys: Passkeys,
    private readonly clock: Clock,
  ) {}

  async show(
    reply: FastifyReply,
    { login, signedIn }: StepContext,
    problem?: Problem,
  ): Promise<void> {
    if (!signedIn) throw new Error('A second factor was asked for before the first.');
    const ticket = this.forms.open(reply, { login });
    const { user } = signedIn;
    const passkeys = this.passkeys.usableBy(user);
    const view = { login, ticket, user, passkeys, now: this.clock.now(), problem };
    sendPage(reply, secondFactorPage(view));
  }
}
