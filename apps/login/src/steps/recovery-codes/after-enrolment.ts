import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { ProjectionReader, sendPage, type Attempt } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import type { LoginRequest } from '../../flow/login-request.js';
import type { Changed } from '../../flow/method-changes.js';
import type { Achieved } from '../../flow/repeated-posts.js';
import type { NewProof } from '../../flow/step.js';
import { recoveryCodesPage } from './page.js';

export type Enrolled = Achieved & Changed;

/** What follows a new method: it counts as shown, and any recovery codes come before the next step. */
@Injectable()
export class AfterEnrolment {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly forms: Forms,
    private readonly flow: LoginFlow,
  ) {}

  async prove(
    reply: FastifyReply,
    login: LoginRequest,
    { proof, attempt, recoveryCodes }: Changed & { proof: NewProof; attempt: Attempt },
  ): Promise<Enrolled> {
    const snapshot = await this.projections.snapshot();
    if (!recoveryCodes)
      return { session: await this.flow.prove(reply, snapshot, login, proof, attempt) };
    const { signedIn } = await this.flow.accept(reply, snapshot, login, proof, attempt);
    await this.show(reply, login, { recoveryCodes });
    return { session: signedIn?.session, recoveryCodes };
  }

  async show(reply: FastifyReply, login: LoginRequest, { recoveryCodes }: Changed): Promise<void> {
    if (!recoveryCodes) return this.flow.begin(reply, await this.projections.snapshot(), login);
    sendPage(reply, recoveryCodesPage(login, this.forms.open(reply, { login }), recoveryCodes));
  }
}
