import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Mailer } from '#platform';
import { sendPage, showPagesOfTenant, type KeptProof, type Snapshot } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { ownLoginRequest } from '../../flow/login-request.js';
import type { Problem } from '../../flow/problem.js';
import { FactorBeforePassword } from '../second-factor/factor-before-password.js';
import { notOfferedPage } from './request-pages.js';
import { ResetLinks, type OpenLink } from './reset-links.js';
import { deadLinkPage, linkPathOf, RESET_FACTOR_PATH, resetPage } from './reset-pages.js';

/** Shows what the holder of a link must do next. None of it starts a session. */
@Injectable()
export class ResetSteps {
  constructor(
    private readonly links: ResetLinks,
    private readonly forms: Forms,
    private readonly factor: FactorBeforePassword,
    private readonly mailer: Mailer,
  ) {}

  /** Answers the request itself, and returns nothing, if the link does not work. */
  async admit(
    reply: FastifyReply,
    snapshot: Snapshot,
    token: string | undefined,
  ): Promise<OpenLink | undefined> {
    if (!this.mailer.isSetUp) {
      sendPage(reply.status(404), notOfferedPage());
      return undefined;
    }
    const link = await this.links.open(snapshot, token);
    if (link) await showPagesOfTenant(reply.request, link.tenant);
    else this.showDead(reply);
    return link;
  }

  showDead(reply: FastifyReply): void {
    sendPage(reply.status(400), deadLinkPage());
  }

  show(reply: FastifyReply, link: OpenLink, shownFactor?: KeptProof, problem?: Problem): void {
    const { token, user } = link;
    const login = ownLoginRequest(linkPathOf(token));
    const ticket = this.forms.open(reply, { login, reset: { token }, shownFactor });
    if (!this.factor.isOwed(user, shownFactor))
      return sendPage(reply, resetPage(link, ticket, problem));
    this.factor.ask(reply, RESET_FACTOR_PATH, { login, ticket, user, problem });
  }
}
