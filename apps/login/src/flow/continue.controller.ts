import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, Freshness, ProjectionReader } from '#sign-in';
import { Forms } from './forms.js';
import { LoginFlow } from './login-flow.js';

export const GO_ON_PATH = '/login/continue';

@Controller()
@UseFilters(ErrorPageFilter)
export class ContinueController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly flow: LoginFlow,
  ) {}

  @Post(GO_ON_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Goes on to the next step, from a page that asks nothing',
    form: ['ticket'],
  })
  async goOn(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { login } = this.forms.submitted(request);
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    await this.flow.begin(reply, snapshot, login);
  }
}
