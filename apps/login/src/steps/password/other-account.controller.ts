import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, ProjectionReader } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { OTHER_ACCOUNT_PATH } from '../../flow/other-account.js';
import { PasswordStep } from './password.step.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class OtherAccountController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly forms: Forms,
    private readonly firstPage: PasswordStep,
  ) {}

  /** The browser keeps its session until someone else signs in. */
  @Post(OTHER_ACCOUNT_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Leaves a later step for an empty sign-in form',
    form: ['ticket'],
  })
  async leave(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { login } = this.forms.submitted(request);
    const requirements = { ...login.requirements, loginHint: undefined };
    const snapshot = await this.projections.snapshot();
    await this.firstPage.show(reply, { snapshot, login: { ...login, requirements } });
  }
}
