import { Controller, Get, HttpCode, Post, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { hasSecondFactor } from '#domain';
import { Endpoint } from '#platform';
import { ErrorPageFilter, redirect } from '#sign-in';
import { MethodChanges } from '../../flow/method-changes.js';
import { AccountPages } from '../frame/account-pages.js';
import { AccountPosts, failedChange } from '../frame/account-posts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';
import { newCodesContent } from './confirmation-pages.js';

const path = ACCOUNT_PATH.methods;
const MAKE_AGAIN = 'Your old codes may stop working, so make new ones again shortly.';
const NO_FACTOR = 'Recovery codes come with an authenticator app or a passkey. Add one first.';

@Controller()
@UseFilters(ErrorPageFilter)
export class RecoveryCodesController {
  constructor(
    private readonly pages: AccountPages,
    private readonly posts: AccountPosts,
    private readonly changes: MethodChanges,
  ) {}

  @Get(ACCOUNT_PATH.recoveryCodes)
  @Endpoint({ access: 'anyone', summary: 'Asks whether to make new recovery codes' })
  async ask(@Res() reply: FastifyReply): Promise<void> {
    const request = await this.pages.open(reply, ACCOUNT_PATH.recoveryCodes, 'change');
    if (!request) return;
    if (!hasSecondFactor(request.user)) return redirect(reply, path);
    this.pages.show(reply, request, newCodesContent(this.pages.ticketFor(reply, request)));
  }

  @Post(ACCOUNT_PATH.recoveryCodes)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "Replaces the signed-in user's recovery codes",
    form: ['ticket'],
  })
  replace(@Res() reply: FastifyReply): Promise<void> {
    return this.posts.take(reply, 'change', async (request) => {
      if (!hasSecondFactor(request.user))
        return { path, notice: { tone: 'warning', text: NO_FACTOR } };
      const outcome = await this.changes.replaceRecoveryCodes(request);
      if (typeof outcome === 'string') throw failedChange(outcome, path, MAKE_AGAIN);
      return { path, ...outcome };
    });
  }
}
