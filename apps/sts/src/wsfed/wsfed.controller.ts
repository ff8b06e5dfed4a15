import { Controller, Get, HttpCode, Inject, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ACTION, messageUrl, quote, readParameters } from '#federation';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import {
  ErrorPageFilter,
  invalidRequest,
  missingField,
  redirect,
  STS_ENDPOINT_PATH,
} from '#sign-in';
import { CONTINUE_PATH, PassiveSignIn } from './passive-sign-in.js';
import { PassiveSignOut } from './passive-sign-out.js';
import { endpointOf, requestUrl, signInRequest } from './sign-in-request.js';

const PATHS = [STS_ENDPOINT_PATH, ':tenant/wsfed'];
const PARAMETERS = ['wa', 'wtrealm', 'wreply', 'wctx', 'wfresh', 'whr'];

type PassiveRequest = FastifyRequest<{ Params: { tenant?: string } }>;

function isSignOut(wa: string | undefined): boolean {
  if (wa === undefined) throw missingField('wa');
  if (wa === ACTION.signIn) return false;
  if (wa === ACTION.signOut || wa === ACTION.signOutCleanup) return true;
  throw invalidRequest(`wa must be ${ACTION.signIn} or ${ACTION.signOut}, not ${quote(wa)}.`);
}

@Controller()
@UseFilters(ErrorPageFilter)
export class WsFederationController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly signIn: PassiveSignIn,
    private readonly signOut: PassiveSignOut,
  ) {}

  @Get(PATHS)
  @Endpoint({ access: 'anyone', summary: 'WS-Federation sign-in and sign-out', query: PARAMETERS })
  async get(@Req() request: PassiveRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readParameters(request.query);
    const { tenant } = request.params;
    if (isSignOut(parameters.wa)) await this.signOut.begin(request, reply, parameters, tenant);
    else await this.signIn.begin(request, reply, signInRequest(parameters, tenant));
  }

  @Post(PATHS)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "A WS-Federation request as a form, or login's token",
    form: [...PARAMETERS, 'wresult'],
  })
  async post(@Req() request: PassiveRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readParameters(request.query, request.body);
    const { wa, wtrealm, wreply, wresult, wctx } = parameters;
    const { stsUrl } = this.settings;
    const { tenant } = request.params;
    if (isSignOut(wa)) {
      redirect(reply, messageUrl(endpointOf(stsUrl, tenant), { wa, wtrealm, wreply }));
    } else if (wresult === undefined) {
      redirect(reply, requestUrl(stsUrl, signInRequest(parameters, tenant)));
    } else await this.signIn.receive(reply, wresult, wctx);
  }

  @Get(CONTINUE_PATH)
  @Endpoint({ access: 'anyone', summary: 'Finishes a sign-in with cookies', query: ['ticket'] })
  resume(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.signIn.resume(request, reply);
  }
}
