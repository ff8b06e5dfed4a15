import { Controller, Get, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock } from '#domain';
import { Endpoint } from '#platform';
import { ErrorPageFilter } from '#sign-in';
import { ownLoginRequest } from '../../flow/login-request.js';
import type { Step } from '../../flow/step.js';
import { PasskeyRegistration } from '../../steps/passkey/passkey-registration.js';
import { EnrolStep } from '../../steps/totp/enrol.step.js';
import { AccountPages } from '../frame/account-pages.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import { methodsContent } from './list-page.js';

/** Lists a user's methods, and opens the steps of sign-in that add one. */
@Controller()
@UseFilters(ErrorPageFilter)
export class MethodsController {
  constructor(
    private readonly pages: AccountPages,
    private readonly enrol: EnrolStep,
    private readonly passkeys: PasskeyRegistration,
    private readonly clock: Clock,
  ) {}

  @Get(ACCOUNT_PATH.methods)
  @Endpoint({ access: 'anyone', summary: "The signed-in user's methods", query: ['notice'] })
  async list(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, ACCOUNT_PATH.methods, 'view');
    const facts = { now: this.clock.now(), offersPasskeys: this.passkeys.isOffered };
    if (request) this.pages.show(reply, request, methodsContent(request, facts));
  }

  @Get(ACCOUNT_PATH.authenticator)
  @Endpoint({ access: 'anyone', summary: 'Offers the signed-in user a new authenticator' })
  addAuthenticator(@Res() reply: FastifyReply): Promise<void> {
    return this.offer(reply, ACCOUNT_PATH.authenticator, this.enrol);
  }

  @Get(ACCOUNT_PATH.passkey)
  @Endpoint({ access: 'anyone', summary: 'Offers the signed-in user a new passkey' })
  addPasskey(@Res() reply: FastifyReply): Promise<void> {
    return this.offer(reply, ACCOUNT_PATH.passkey, this.passkeys);
  }

  /** A sign-in that is needed first leads back to `path`, and the step itself leads to the list. */
  private async offer(reply: FastifyReply, path: string, step: Pick<Step, 'show'>): Promise<void> {
    const signedIn = await this.pages.open(reply, path, 'change');
    const login = ownLoginRequest(ACCOUNT_PATH.methods);
    if (signedIn) await step.show(reply, { snapshot: signedIn.snapshot, login, signedIn });
  }
}
