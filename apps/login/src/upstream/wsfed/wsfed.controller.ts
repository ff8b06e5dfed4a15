import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { readParameters } from '#federation';
import { Endpoint } from '#platform';
import { ErrorPageFilter, LOGIN_ENDPOINT_PATH, missingField } from '#sign-in';
import { ProviderAnswers } from '../provider-answers.js';
import { requireSignInAction } from './action.js';
import { WsFedUpstream } from './wsfed.protocol.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class WsFedUpstreamController {
  constructor(
    private readonly protocol: WsFedUpstream,
    private readonly answers: ProviderAnswers,
  ) {}

  @Post(LOGIN_ENDPOINT_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "An upstream provider's token",
    form: ['wa', 'wresult', 'wctx'],
  })
  async receive(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { wa, wresult, wctx } = readParameters(request.query, request.body);
    requireSignInAction(wa);
    if (!wresult) throw missingField('wresult');
    await this.answers.receive(reply, this.protocol, wctx, wresult);
  }
}
