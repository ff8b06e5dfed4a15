import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  ProjectionReader,
  SignInError,
  SignInRecorder,
  type Rejection,
  type Snapshot,
} from '#sign-in';
import { Forms, type Form } from '../../flow/forms.js';
import { RepeatedPosts, type Achieved } from '../../flow/repeated-posts.js';
import { Passkeys } from '../passkey/passkeys.js';
import { ASSERTION_FIELDS, fieldsIn } from '../passkey/webauthn.js';
import { Codes } from '../codes/codes.js';
import { ResetLinks, type OpenLink } from './reset-links.js';
import { RESET_FACTOR_PATH } from './reset-pages.js';
import { ResetSteps } from './reset-steps.js';

interface Shown extends Achieved {
  readonly methodId: string | undefined;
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
    private readonly codes: Codes,
    private readonly passkeys: Passkeys,
    private readonly recorder: SignInRecorder,
  ) {}

  @Post(RESET_FACTOR_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Takes a code or a passkey before a forgotten password is reset',
    form: ['ticket', 'otp', ...ASSERTION_FIELDS],
  })
  async submit(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const snapshot = await this.projections.snapshot();
    const link = await this.steps.admit(reply, snapshot, form.reset?.token);
    if (!link) return;
    const goOn = ({ methodId }: Shown): void => this.steps.show(reply, link, methodId);
    const check = async (): Promise<Shown | undefined> => {
      const outcome = await this.outcomeOf(request, snapshot, form, link);
      if ('code' in outcome) {
        await this.refuse(reply, link, outcome);
        return undefined;
      }
      goOn(outcome);
      return outcome;
    };
    await this.posts.once(reply, check, goOn);
  }

  private async outcomeOf(
    { body, id: correlationId }: FastifyRequest,
    snapshot: Snapshot,
    form: Form,
    account: OpenLink,
  ): Promise<Shown | Rejection> {
    if (field(body, 'signature')) {
      const assertion = fieldsIn(body, ASSERTION_FIELDS);
      const passkey = await this.passkeys.accept(form, account.user, assertion, 'second-factor');
      return 'code' in passkey ? passkey : { methodId: passkey.id };
    }
    const typed = field(body, 'otp') ?? '';
    const proof = await this.codes.check({ snapshot, account, correlationId }, typed);
    return 'code' in proof ? proof : { methodId: proof.methodId };
  }

  private async refuse(reply: FastifyReply, link: OpenLink, rejection: Rejection): Promise<void> {
    const { request } = reply;
    const attempt = this.recorder.begin(request, 'second_factor');
    Object.assign(attempt, { tenantId: link.tenantId, userId: link.user.id });
    this.recorder.refuse(request, new SignInError({ ...rejection, advice: '' }));
    if (!(await this.links.survivesWrongFactor(link))) return this.steps.showDead(reply);
    this.steps.show(reply, link, undefined, { ...rejection, traceId: request.id });
  }
}
