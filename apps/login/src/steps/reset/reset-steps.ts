import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, hasSecondFactor, methodsOf, type User } from '#domain';
import { Mailer } from '#platform';
import { sendPage, showPagesOfTenant, type Snapshot } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { ownLoginRequest } from '../../flow/login-request.js';
import type { Problem } from '../../flow/problem.js';
import { Passkeys } from '../passkey/passkeys.js';
import { secondFactorPage } from '../second-factor/page.js';
import { notOfferedPage } from './request-pages.js';
import { ResetLinks, type OpenLink } from './reset-links.js';
import { deadLinkPage, linkPathOf, RESET_FACTOR_PATH, resetPage } from './reset-pages.js';

/** A factor that was shown counts only while the user still has it. */
export function owesFactor(user: User, shownMethodId: string | undefined): boolean {
  const isShown = user.authenticationMethods?.some(({ id }) => id === shownMethodId);
  return hasSecondFactor(user) && !isShown;
}

/** Shows what the holder of a link must do next. None of it starts a session. */
@Injectable()
export class ResetSteps {
  constructor(
    private readonly links: ResetLinks,
    private readonly forms: Forms,
    private readonly passkeys: Passkeys,
    private readonly mailer: Mailer,
    private readonly clock: Clock,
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

  show(reply: FastifyReply, link: OpenLink, methodId?: string, problem?: Problem): void {
    const { token, user } = link;
    const login = ownLoginRequest(linkPathOf(token));
    const ticket = this.forms.open(reply, { login, reset: { token, methodId } });
    if (!owesFactor(user, methodId)) return sendPage(reply, resetPage(link, ticket, problem));
    const passkeys = this.passkeys.site ? methodsOf(user, 'passkey') : [];
    const apartFromSignIn = { action: RESET_FACTOR_PATH, before: 'choosing a new password' };
    const view = { login, ticket, user, passkeys, now: this.clock.now(), problem };
    sendPage(reply, secondFactorPage({ ...view, apartFromSignIn }));
  }
}
