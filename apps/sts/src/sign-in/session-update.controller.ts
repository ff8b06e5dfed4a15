import { Controller, Get, Inject, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import {
  ErrorPageFilter,
  field,
  LOGIN_HOME_PATH,
  redirect,
  SessionUpdates,
  STS_SESSIONS_PATH,
} from '#sign-in';
import { LoginHop } from './login-hop.js';
import { SignOutPipeline } from './sign-out.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class SessionUpdateController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly updates: SessionUpdates,
    private readonly login: LoginHop,
    private readonly signOut: SignOutPipeline,
  ) {}

  @Get(STS_SESSIONS_PATH)
  @Endpoint({
    access: 'anyone',
    summary: 'Learns of the sessions that a user has renewed or ended on their account pages',
    query: ['ticket'],
    status: 302,
  })
  async update(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const update = await this.updates.redeem(field(request.query, 'ticket'));
    if (update?.renewed) this.login.renew(reply, update.renewed);
    if (update?.ended) await this.signOut.tellServersOf(update.ended);
    redirect(reply, this.settings.loginUrl + (update?.returnPath ?? LOGIN_HOME_PATH));
  }
}
