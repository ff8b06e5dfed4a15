import { Controller, Get, HttpCode, Inject, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { domainOf, fold, live, mailAddressesOf, uniqueName } from '#domain';
import { Endpoint, Logger, Mailer, SETTINGS, type Settings } from '#platform';
import { UNKNOWN_TENANT } from '#secrets';
import {
  clientAddressOf,
  ErrorPageFilter,
  field,
  Freshness,
  inWords,
  LONGEST_USER_NAME,
  ProjectionReader,
  sendPage,
  type LogView,
} from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { LoginCookies } from '../../flow/login-cookies.js';
import { ACCOUNT_HOME_PATH, ownLoginRequest } from '../../flow/login-request.js';
import { FORGOT_PATH } from '../password/reset-offer.js';
import { RequestLimits } from './request-limits.js';
import { askedPage, forgotPage, notOfferedPage, SEND_LINK_PATH } from './request-pages.js';
import { ResetLinks, type LinkOrigin } from './reset-links.js';
import { resetMail } from './reset-mail.js';
import { linkPathOf } from './reset-pages.js';

/** Takes requests for a link that resets a forgotten password. */
@Controller()
@UseFilters(ErrorPageFilter)
export class ResetRequestController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly cookies: LoginCookies,
    private readonly limits: RequestLimits,
    private readonly links: ResetLinks,
    private readonly mailer: Mailer,
    private readonly logger: Logger,
  ) {}

  @Get(FORGOT_PATH)
  @Endpoint({ access: 'anyone', summary: 'Asks whose password is forgotten, outside any sign-in' })
  open(@Res() reply: FastifyReply): void {
    if (!this.mailer.isSetUp) return sendPage(reply.status(404), notOfferedPage());
    const login = ownLoginRequest(ACCOUNT_HOME_PATH);
    sendPage(reply, forgotPage({ login, ticket: this.forms.open(reply, { login }) }));
  }

  @Post(FORGOT_PATH)
  @HttpCode(200)
  @Endpoint({ access: 'anyone', summary: 'Asks whose password is forgotten', form: ['ticket'] })
  fromSignIn(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    const { login } = this.forms.submitted(request);
    if (!this.mailer.isSetUp) return sendPage(reply.status(404), notOfferedPage());
    const ticket = this.forms.open(reply, { login });
    sendPage(reply, forgotPage({ login, ticket, name: login.requirements.loginHint }));
  }

  @Post(SEND_LINK_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Mails a link that resets a password, and answers alike for every name',
    form: ['ticket', 'account'],
  })
  async send(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { login, ticket } = this.forms.submitted(request);
    if (!this.mailer.isSetUp) return sendPage(reply.status(404), notOfferedPage());
    const name = (field(request.body, 'account') ?? '').trim().slice(0, LONGEST_USER_NAME);
    const view = { login, ticket, name };
    if (!/^[^@\s\p{Cc}]+@[^@\s\p{Cc}]+$/u.test(name)) {
      const message = 'Enter your whole user name, such as name@example.test.';
      return sendPage(reply, forgotPage({ ...view, problem: { message } }));
    }
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const tenant = await snapshot.tenantOfDomain(domainOf(name));
    if (tenant) await this.freshness.require(tenant);
    const tenantId = tenant?.id ?? UNKNOWN_TENANT;
    const waitMs = await this.limits.waitOfNetwork(tenantId, clientAddressOf(request));
    if (waitMs > 0) {
      const message = `Too many links have been asked for from your network address. Try again in ${inWords(waitMs)}.`;
      void reply.status(429).header('retry-after', Math.ceil(waitMs / 1000));
      return sendPage(reply, forgotPage({ ...view, problem: { message } }));
    }
    const isAdmitted = await this.limits.admitsName(fold(name), ticket);
    const origin = { browser: this.cookies.browser(request, reply), restartUrl: login.restartUrl };
    sendPage(reply, askedPage(view));
    // The user is looked up only once the answer has left, so its timing cannot depend on them.
    try {
      await reply;
      if (tenant && isAdmitted) await this.mailLink(tenant, name, origin, request.id);
    } catch (err) {
      this.logger.warn({ correlationId: request.id, err }, 'reset link not made');
    }
  }

  private async mailLink(
    tenant: LogView,
    name: string,
    origin: LinkOrigin,
    correlationId: string,
  ): Promise<void> {
    const user = live(await tenant.named(uniqueName.upn(name)), 'user');
    if (!user) return;
    const token = await this.links.create(tenant, user, origin);
    const about = { tenantId: tenant.id, correlationId };
    this.logger.info(
      { ...about, userId: user.id },
      token ? 'reset link made' : 'reset not allowed',
    );
    if (!token) return;
    const message = resetMail(user, this.settings.loginUrl + linkPathOf(token));
    for (const to of mailAddressesOf(user)) {
      this.mailer.send({ ...message, ...about, kind: 'reset', to });
    }
  }
}
