import { Controller, Get, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { domainAndParents, domainOf } from '#domain';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field, LONGEST_USER_NAME, ProjectionReader } from '#sign-in';
import { federationChanged, providerAt } from './protocol.js';
import { ProviderAnswers } from './provider-answers.js';
import { CONTINUE_PATH, TO_PROVIDER_PATH, UpstreamStep } from './upstream.step.js';

/** The routes that are the same for every protocol. */
@Controller()
@UseFilters(ErrorPageFilter)
export class UpstreamController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly upstream: UpstreamStep,
    private readonly answers: ProviderAnswers,
  ) {}

  @Get(TO_PROVIDER_PATH)
  @Endpoint({
    access: 'anyone',
    summary: "Goes from the sign-in form to a domain's own provider",
    query: ['ticket', 'login_hint'],
  })
  async send(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { ticket, state } = await this.upstream.pending.find(
      request,
      field(request.query, 'ticket'),
    );
    const provider = await providerAt(await this.projections.snapshot(), state.provider);
    if (!provider) throw federationChanged(state.provider);
    const name = field(request.query, 'login_hint')?.slice(0, LONGEST_USER_NAME) ?? '';
    const loginHint = domainAndParents(domainOf(name)).includes(provider.root) ? name : undefined;
    await this.upstream.send(reply, { ...provider, ticket, demands: state.demands, loginHint });
  }

  @Get(CONTINUE_PATH)
  @Endpoint({ access: 'anyone', summary: 'Finishes a sign-in with cookies', query: ['ticket'] })
  resume(@Res() reply: FastifyReply): Promise<void> {
    return this.answers.resume(reply);
  }
}
