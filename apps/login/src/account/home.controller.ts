import { Controller, Get, Inject, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ACTION, messageUrl } from '#federation';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import {
  ErrorPageFilter,
  LOGIN_HOME_PATH,
  ProjectionReader,
  sendPage,
  STS_ENDPOINT_PATH,
} from '#sign-in';
import { LoginFlow } from '../flow/login-flow.js';
import { homePage } from './home-page.js';

/** A browser shows these addresses after a form is posted, so people bookmark and reopen them. */
const FORM_ADDRESSES = [
  'password',
  'new-password',
  'new-password-factor',
  'home-realm',
  'code',
  'authenticator',
  'continue',
  'send-link',
  'reset-factor',
  'passkey',
  'passkey-factor',
  'new-passkey',
  'other-account',
];

@Controller()
@UseFilters(ErrorPageFilter)
export class HomeController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly flow: LoginFlow,
  ) {}

  @Get([LOGIN_HOME_PATH, `${LOGIN_HOME_PATH}/:page`])
  @Endpoint({
    access: 'anyone',
    summary: 'Says whether the browser is signed in, and how to begin',
  })
  async home(
    @Req() request: FastifyRequest<{ Params: { page?: string } }>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { page } = request.params;
    const isMissing = !!page && !FORM_ADDRESSES.includes(page.toLowerCase());
    const signedIn = await this.flow.signedIn(reply, await this.projections.snapshot());
    const { stsUrl, directoryUrl } = this.settings;
    sendPage(
      reply.status(isMissing ? 404 : 200),
      homePage({
        isMissing,
        username: signedIn?.user.userPrincipalName,
        signOutUrl: messageUrl(stsUrl + STS_ENDPOINT_PATH, { wa: ACTION.signOut }),
        consoleUrl: `${directoryUrl}/console`,
      }),
    );
  }
}
