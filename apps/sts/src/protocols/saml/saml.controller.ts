import { Controller, Get, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field, redirect } from '#sign-in';
import { SignInPipeline } from '../../sign-in/pipeline.js';
import type { TenantRequest } from '../../token/tenant-request.js';
import { Continuations } from './continuations.js';
import { IncomingMessages } from './incoming.js';
import type { Continuation } from './messages.js';
import { hintsIn, signInRequestOf } from './read-request.js';
import { SingleLogout } from './single-logout.js';

const PARAMETERS = ['SAMLRequest', 'SAMLResponse', 'RelayState', 'login_hint', 'whr'];

@Controller(':tenant/saml2')
@UseFilters(ErrorPageFilter)
export class SamlController {
  constructor(
    private readonly messages: IncomingMessages,
    private readonly continuations: Continuations,
    private readonly signIn: SignInPipeline,
    private readonly logout: SingleLogout,
  ) {}

  @Get()
  @Endpoint({
    access: 'anyone',
    summary: 'SAML 2.0 sign-in and single logout, by the redirect binding',
    query: [...PARAMETERS, 'SigAlg', 'Signature', 'continue'],
  })
  async get(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    const sealed = field(request.query, 'continue');
    const next = sealed ? this.continuations.open(sealed) : await this.take(request, reply);
    if (next?.step === 'sign-in') await this.signIn.begin(reply, next.request);
    else if (next?.step === 'sign-out') await this.logout.begin(reply, next.logout);
    else if (next) await this.logout.finish(reply, next.logout);
  }

  /** A post from another site comes without cookies, so its request goes on as a GET. */
  @Post()
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'SAML 2.0 sign-in and single logout, by the POST binding',
    status: 303,
    form: PARAMETERS,
  })
  async post(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    const next = await this.take(request, reply);
    if (next) redirect(reply, this.continuations.urlOf(next));
  }

  /** Reads a request into its next step. A response has none, and is answered here. */
  private async take(
    request: TenantRequest,
    reply: FastifyReply,
  ): Promise<Continuation | undefined> {
    const { tenant } = request.params;
    const { message, relayState, signature } = await this.messages.read(request, tenant);
    if (message.kind === 'AuthnRequest') {
      const hints = hintsIn(request.query, request.body);
      return {
        step: 'sign-in',
        request: signInRequestOf({ message, relayState, signature }, tenant, hints),
      };
    }
    if (message.kind === 'LogoutRequest') {
      return {
        step: 'sign-out',
        logout: await this.logout.read({ message, relayState, signature }, tenant),
      };
    }
    await this.logout.receive(reply, message);
    return undefined;
  }
}
