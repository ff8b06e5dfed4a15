import { Controller, Delete, Get, Inject, Post, Req, UseGuards } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { operatorNameOf, PERMISSIONS, roleTemplate } from '#domain';
import { OperatorTokens, SETTINGS, unauthenticated, type Settings } from '#platform';
import { ConsoleSessionResponse, ConsoleSignOutResponse, type ViewerResponse } from '#schema';
import { JsonEndpoint } from '../http/json-endpoint.js';
import { JsonBody, Reply } from '../http/parameters.js';
import { AdministratorSignIn, START_PATH } from './administrator-sign-in.js';
import { ConsoleSessions } from './console-sessions.js';
import { ConsoleGuard } from './console.guard.js';
import { OperatorSignInDto } from './session.dto.js';

@Controller('console/session')
@UseGuards(ConsoleGuard)
export class SessionController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly sessions: ConsoleSessions,
    private readonly signIn: AdministratorSignIn,
    private readonly operatorTokens: OperatorTokens,
  ) {}

  @Get()
  @JsonEndpoint({
    access: 'anyone',
    summary: 'Who is signed in to the console, if anyone',
    response: ConsoleSessionResponse,
  })
  async read(@Req() request: FastifyRequest): Promise<ConsoleSessionResponse> {
    const { directoryUrl, stsUrl, loginUrl, testMode, smtpUrl } = this.settings;
    const sendsMail = smtpUrl !== undefined;
    const viewer = await this.viewer(request);
    return { signInUrl: directoryUrl + START_PATH, stsUrl, loginUrl, testMode, sendsMail, viewer };
  }

  @Post()
  @JsonEndpoint({
    access: 'anyone',
    summary: 'Sign in to the console with the operator token',
    status: 204,
  })
  async start(@Reply() reply: FastifyReply, @JsonBody() body: OperatorSignInDto): Promise<void> {
    const token = body.token.trim();
    if (!(await this.operatorTokens.actorOf(token))) {
      throw unauthenticated('That is not the operator token.');
    }
    await this.sessions.startForOperator(reply, token);
  }

  @Delete()
  @JsonEndpoint({
    access: 'anyone',
    summary: 'Sign out of the console, and learn where to go next',
    response: ConsoleSignOutResponse,
  })
  async end(@Reply() reply: FastifyReply): Promise<ConsoleSignOutResponse> {
    const session = await this.sessions.find(reply.request);
    await this.sessions.end(reply);
    const viaSts = session?.kind === 'administrator';
    return { next: viaSts ? this.signIn.signOutUrl(session.tenantId) : '/console' };
  }

  private async viewer(request: FastifyRequest): Promise<ViewerResponse | null> {
    const operator = await this.sessions.operator(request);
    if (operator) {
      const tokenName = operatorNameOf(operator.actor);
      const name = tokenName ? `Operator ${tokenName}` : 'Operator';
      return { kind: 'operator', name, tokenName, roles: [], permissions: PERMISSIONS };
    }
    const administrator = await this.sessions.administrator(request);
    if (!administrator) return null;
    const { user, roles, caller } = administrator;
    return {
      kind: 'administrator',
      tenantId: caller.tenantId,
      userId: user.id,
      name: user.userPrincipalName,
      roles: roles.flatMap((id) => roleTemplate(id)?.displayName ?? []),
      permissions: [...caller.permissions],
    };
  }
}
