import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, Freshness, ProjectionReader, Sessions, type KeptProof } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import { RepeatedPosts, type Achieved } from '../../flow/repeated-posts.js';
import { FACTOR_FIELDS, FactorBeforePassword } from '../second-factor/factor-before-password.js';
import { NewPasswordStep } from './new-password.step.js';
import { NEW_PASSWORD_FACTOR_PATH } from './page.js';

interface Shown extends Achieved {
  readonly shownFactor: KeptProof;
}

/** Checks the second factor of a user who has given a password that must be changed. */
@Controller()
@UseFilters(ErrorPageFilter)
export class NewPasswordFactorController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly forms: Forms,
    private readonly posts: RepeatedPosts,
    private readonly sessions: Sessions,
    private readonly factor: FactorBeforePassword,
    private readonly step: NewPasswordStep,
    private readonly flow: LoginFlow,
  ) {}

  @Post(NEW_PASSWORD_FACTOR_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Takes a code or a passkey before a forced change of password',
    form: FACTOR_FIELDS,
  })
  async submit(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const { login, provedUser } = form;
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    const current = provedUser && (await this.sessions.userOf(snapshot, provedUser));
    if (!current) return this.flow.begin(reply, snapshot, login);

    const { user, tenant } = current;
    const goOn = ({ shownFactor }: Shown): void =>
      this.step.showTo(reply, user, { login, provedUser, shownFactor });
    const check = async (): Promise<Shown | undefined> => {
      const outcome = await this.factor.check(request, snapshot, form, {
        tenantId: tenant.id,
        user,
      });
      if ('code' in outcome) {
        this.step.showTo(reply, user, { login, provedUser }, { ...outcome, traceId: request.id });
        return undefined;
      }
      goOn({ shownFactor: outcome });
      return { shownFactor: outcome };
    };
    await this.posts.once(reply, check, goOn);
  }
}
