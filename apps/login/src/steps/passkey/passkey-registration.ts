import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { methodsOf, MOST_PASSKEYS } from '#domain';
import { sendPage, type Account } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import type { LoginRequest } from '../../flow/login-request.js';
import type { Problem } from '../../flow/problem.js';
import type { StepContext } from '../../flow/step.js';
import { Passkeys } from './passkeys.js';
import {
  noRegistrationPage,
  registrationPage,
  type RegistrationView,
} from './registration-page.js';

const NO_SITE = 'Passkeys need a sign-in address with a host name and https, which this one lacks.';
const TOO_MANY = `You have ${MOST_PASSKEYS} passkeys, which is the limit. Remove one first.`;

/** Offers a signed-in user a new passkey. The post checks that their sign-in is fresh enough. */
@Injectable()
export class PasskeyRegistration {
  constructor(
    private readonly forms: Forms,
    private readonly passkeys: Passkeys,
  ) {}

  /** False where login's address rules passkeys out. */
  get isOffered(): boolean {
    return this.passkeys.site !== undefined;
  }

  /** A page of its own. Both its way back and a new passkey lead to `login.entryPath`. */
  async show(
    reply: FastifyReply,
    { login, signedIn }: StepContext,
    problem?: Problem,
  ): Promise<void> {
    if (!signedIn) throw new Error('A passkey was to be offered to nobody.');
    const view = this.offer(reply, login, { tenantId: signedIn.tenant.id, user: signedIn.user });
    const reason = { message: this.isOffered ? TOO_MANY : NO_SITE };
    sendPage(reply, view ? registrationPage(view, problem) : noRegistrationPage(login, reason));
  }

  /** What a page needs for `registrationForm`, if the user can have another passkey. */
  offer(reply: FastifyReply, login: LoginRequest, account: Account): RegistrationView | undefined {
    const { site } = this.passkeys;
    if (!site || methodsOf(account.user, 'passkey').length >= MOST_PASSKEYS) return undefined;
    const ticket = this.forms.open(reply, { login, passkeyUserId: account.user.id });
    return { login, ticket, site, account };
  }
}
