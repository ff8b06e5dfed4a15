import { Controller, Get, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { PROVIDER_PATHS } from '#domain';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field } from '#sign-in';
import { ProviderAnswers } from '../provider-answers.js';
import { OidcUpstream } from './oidc.protocol.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class OidcUpstreamController {
  constructor(
    private readonly protocol: OidcUpstream,
    private readonly answers: ProviderAnswers,
  ) {}

  @Get(PROVIDER_PATHS.oidcCallback(':domain'))
  @Endpoint({
    access: 'anyone',
    summary: "An OpenID provider's answer",
    query: ['code', 'state', 'iss', 'error'],
  })
  async receive(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { url, params, query } = request;
    const callback = {
      domain: field(params, 'domain') ?? '',
      query: url.slice(url.indexOf('?') + 1),
    };
    await this.answers.receive(reply, this.protocol, field(query, 'state'), callback);
  }
}
