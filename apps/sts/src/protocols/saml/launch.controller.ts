import { Controller, Get, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isGuid } from '#domain';
import { checkRelayState, quote } from '#federation';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field, ProjectionReader, redirect } from '#sign-in';
import { Applications } from '../../applications/applications.js';
import { SignInPipeline } from '../../sign-in/pipeline.js';
import type { SamlRequest } from './messages.js';
import { hintsIn } from './read-request.js';
import { badMessage } from './refusals.js';

type LaunchRequest = FastifyRequest<{ Params: { tenant: string; appId: string } }>;

@Controller()
@UseFilters(ErrorPageFilter)
export class LaunchController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly applications: Applications,
    private readonly signIn: SignInPipeline,
  ) {}

  @Get(':tenant/launch/:appId')
  @Endpoint({
    access: 'anyone',
    summary: "Goes to an application's start page, or else posts it a SAML response unasked",
    query: ['RelayState', 'login_hint', 'whr'],
  })
  async get(@Req() { params, query }: LaunchRequest, @Res() reply: FastifyReply): Promise<void> {
    const { tenant, appId } = params;
    if (!isGuid(appId)) throw badMessage('AADSTS700016', `${quote(appId)} is not an appId.`);
    const loginUrl = await this.loginUrlOf(tenant, appId);
    if (loginUrl) return redirect(reply, new URL(loginUrl).href);
    const details = { relayState: checkRelayState(field(query, 'RelayState')) };
    const request: SamlRequest = {
      protocol: 'saml',
      tenant,
      application: appId,
      details,
      ...hintsIn(query),
    };
    await this.signIn.begin(reply, request);
  }

  private async loginUrlOf(tenantName: string, appId: string): Promise<string | undefined> {
    const snapshot = await this.projections.snapshot();
    const tenant = await snapshot.tenant(tenantName);
    const found = tenant && (await this.applications.resolve(snapshot, tenant, appId, 'own'));
    return found?.app?.principal.loginUrl;
  }
}
