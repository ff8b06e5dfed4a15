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
import { SignInPipeline } from '../../sign-in/pipeline.js';
import { SignOutPipeline } from '../../sign-in/sign-out.js';
import { endpointOf, readSignInRequest, requestUrl, tenantInPath } from './read-request.js';

const PATHS = [STS_ENDPOINT_PATH, ':tenant/wsfed'];
const PARAMETERS = ['wa', 'wtrealm', 'wreply', 'wctx', 'wfresh', 'wauth', 'whr', 'login_hint'];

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
    private readonly signIn: SignInPipeline,
    private readonly signOut: SignOutPipeline,
  ) {}

  @Get(PATHS)
  @Endpoint({ access: 'anyone', summary: 'WS-Federation sign-in and sign-out', query: PARAMETERS })
  async get(@Req() request: PassiveRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readParameters(request.query);
    const { tenant } = request.params;
    if (isSignOut(parameters.wa)) {
      const { wtrealm: application, wreply: returnAddress } = parameters;
      await this.signOut.begin(reply, { tenant: tenantInPath(tenant), application, returnAddress });
    } else await this.signIn.begin(reply, readSignInRequest(parameters, tenant));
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
    // A post from another site comes without cookies, so an application's request becomes a GET.
    if (isSignOut(wa)) {
      redirect(reply, messageUrl(endpointOf(stsUrl, tenant), { wa, wtrealm, wreply }));
    } else if (wresult === undefined) {
      redirect(reply, requestUrl(stsUrl, readSignInRequest(parameters, tenant)));
    } else await this.signIn.receive(reply, wresult, wctx);
  }
}
