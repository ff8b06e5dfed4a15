import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, ProjectionReader, type KeptProof, type Rejection } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { RepeatedPosts, type Achieved } from '../../flow/repeated-posts.js';
import { FACTOR_FIELDS, FactorBeforePassword } from '../second-factor/factor-before-password.js';
import { ResetLinks, type OpenLink } from './reset-links.js';
import { RESET_FACTOR_PATH } from './reset-pages.js';
import { ResetSteps } from './reset-steps.js';

interface Shown extends Achieved {
  readonly proof: KeptProof;
}

/** Checks the second factor of a user who has opened a reset link. */
@Controller()
@UseFilters(ErrorPageFilter)
export class ResetFactorController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly forms: Forms,
    private readonly posts: RepeatedPosts,
    private readonly links: ResetLinks,
    private readonly steps: ResetSteps,
    private readonly factor: FactorBeforePassword,
  ) {}

  @Post(RESET_FACTOR_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Takes a code or a passkey before a forgotten password is reset',
    form: FACTOR_FIELDS,
  })
  async submit(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const snapshot = await this.projections.snapshot();
    const link = await this.steps.admit(reply, snapshot, form.reset?.token);
    if (!link) return;
    const goOn = ({ proof }: Shown): void => this.steps.show(reply, link, proof);
    const check = async (): Promise<Shown | undefined> => {
      const outcome = await this.factor.check(request, snapshot, form, link);
      if ('code' in outcome) {
        await this.refuse(reply, link, outcome);
        return undefined;
      }
      goOn({ proof: outcome });
      return { proof: outcome };
    };
    await this.posts.once(reply, check, goOn);
  }

  private async refuse(reply: FastifyReply, link: OpenLink, rejection: Rejection): Promise<void> {
    const { request } = reply;
    if (!(await this.links.survivesWrongFactor(link))) return this.steps.showDead(reply);
    this.steps.show(reply, link, undefined, { ...rejection, traceId: request.id });
  }
}
