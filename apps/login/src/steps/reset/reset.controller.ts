import { Controller, Get, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field, ProjectionReader, sendPage } from '#sign-in';
import { ChosenPasswords } from '../../flow/chosen-passwords.js';
import { DirectoryClient } from '../../flow/directory-client.js';
import { Forms, type Form } from '../../flow/forms.js';
import { LoginCookies } from '../../flow/login-cookies.js';
import { ACCOUNT_HOME_PATH } from '../../flow/login-request.js';
import { RepeatedPosts, type Achieved } from '../../flow/repeated-posts.js';
import { FACTOR_FIRST, FactorBeforePassword } from '../second-factor/factor-before-password.js';
import { ResetLinks, type OpenLink } from './reset-links.js';
import { RESET_PATH, resetDonePage, type ResetDone } from './reset-pages.js';
import { ResetSteps } from './reset-steps.js';

const NOT_CONFIRMED = 'The directory did not confirm the new password. Try again shortly.';

/** Opens a reset link, and takes the new password. */
@Controller()
@UseFilters(ErrorPageFilter)
export class ResetController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly forms: Forms,
    private readonly cookies: LoginCookies,
    private readonly posts: RepeatedPosts,
    private readonly links: ResetLinks,
    private readonly steps: ResetSteps,
    private readonly factor: FactorBeforePassword,
    private readonly chosen: ChosenPasswords,
    private readonly directory: DirectoryClient,
  ) {}

  @Get(RESET_PATH)
  @Endpoint({ access: 'anyone', summary: 'The link that resets a password', query: ['token'] })
  async open(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const snapshot = await this.projections.snapshot();
    const link = await this.steps.admit(reply, snapshot, field(request.query, 'token'));
    if (link) this.steps.show(reply, link);
  }

  @Post(RESET_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'The form for the password that replaces a forgotten one',
    form: ['ticket', 'newPassword', 'confirmPassword'],
  })
  async submit(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    await this.posts.once(
      reply,
      () => this.reset(reply, form),
      (done) => sendPage(reply, resetDonePage(done)),
    );
  }

  private async reset(
    reply: FastifyReply,
    form: Form,
  ): Promise<(ResetDone & Achieved) | undefined> {
    const { body, id } = reply.request;
    const { reset, shownFactor } = form;
    const snapshot = await this.projections.snapshot();
    const link = await this.steps.admit(reply, snapshot, reset?.token);
    if (!link) return undefined;
    const password = field(body, 'newPassword') ?? '';
    const message = this.factor.isOwed(link.user, shownFactor)
      ? FACTOR_FIRST
      : await this.chosen.objection(link, password, field(body, 'confirmPassword'));
    if (message) {
      this.steps.show(reply, link, shownFactor, { message });
      return undefined;
    }
    const outcome = await this.directory.resetPassword(snapshot, link, password, id);
    if (outcome === 'unconfirmed') {
      this.steps.show(reply.status(503), link, shownFactor, { message: NOT_CONFIRMED });
      return undefined;
    }
    await this.links.end(link);
    if (outcome === 'refused') {
      this.steps.showDead(reply);
      return undefined;
    }
    const done = { isApplied: outcome.isApplied, signInUrl: this.signInUrlOf(reply.request, link) };
    sendPage(reply, resetDonePage(done));
    return done;
  }

  /** Anyone can ask for a link from a sign-in of their choosing, so only their browser returns to it. */
  private signInUrlOf(request: FastifyRequest, { origin }: OpenLink): string {
    const isAsker = origin && this.cookies.browsers(request).includes(origin.browser);
    return isAsker ? origin.restartUrl : ACCOUNT_HOME_PATH;
  }
}
