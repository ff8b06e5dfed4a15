import { Controller, Get, Inject, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import { ErrorPageFilter, LOGIN_HOME_PATH, ProjectionReader, sendPage } from '#sign-in';
import { LoginFlow } from '../flow/login-flow.js';
import { signOutUrlOf } from '../sign-out/sign-out-url.js';
import { homePage } from './home-page.js';

/** A browser shows a form's address after posting it, so people bookmark and reopen that address. */
function isFormAddress({ server }: FastifyRequest, page: string): boolean {
  // The router reads its argument as a pattern, so it is given only plain names.
  const isPlain = /^[a-z-]+$/i.test(page);
  const url = `${LOGIN_HOME_PATH}/${page.toLowerCase()}`;
  return isPlain && server.hasRoute({ method: 'POST', url });
}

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
    const isMissing = !!page && !isFormAddress(request, page);
    const signedIn = await this.flow.signedIn(reply, await this.projections.snapshot());
    sendPage(
      reply.status(isMissing ? 404 : 200),
      homePage({
        isMissing,
        username: signedIn?.user.userPrincipalName,
        signOutUrl: signOutUrlOf(this.settings),
        consoleUrl: `${this.settings.directoryUrl}/console`,
      }),
    );
  }
}
