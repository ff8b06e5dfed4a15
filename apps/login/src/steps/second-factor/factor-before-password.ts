import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, hasSecondFactor, type User } from '#domain';
import {
  field,
  sendPage,
  SignInError,
  SignInRecorder,
  standingProofs,
  type Account,
  type KeptProof,
  type Rejection,
  type Snapshot,
} from '#sign-in';
import type { Form } from '../../flow/forms.js';
import { Passkeys } from '../passkey/passkeys.js';
import { ASSERTION_FIELDS, fieldsIn } from '../passkey/webauthn.js';
import { Codes } from '../codes/codes.js';
import { secondFactorPage, type SecondFactorView } from './page.js';

export const FACTOR_FIELDS = ['ticket', 'otp', ...ASSERTION_FIELDS];

export const FACTOR_FIRST =
  'Your password has not been changed, because your second factor must come first.';

/** The second factor of a user who has no session, and is about to choose a password. */
@Injectable()
export class FactorBeforePassword {
  constructor(
    private readonly codes: Codes,
    private readonly passkeys: Passkeys,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  /** Whether the user must still show a factor. One that was shown counts only while its method lasts. */
  isOwed(user: User, shown: KeptProof | undefined): boolean {
    const standing = standingProofs(shown ? [shown] : [], { user }, this.clock.now());
    return hasSecondFactor(user) && standing.length === 0;
  }

  ask(
    reply: FastifyReply,
    action: string,
    view: Pick<SecondFactorView, 'login' | 'ticket' | 'user' | 'problem'>,
  ): void {
    const passkeys = this.passkeys.usableBy(view.user);
    const apartFromSignIn = { action, before: 'choosing a new password' };
    const now = this.clock.now();
    sendPage(reply, secondFactorPage({ ...view, passkeys, now, apartFromSignIn }));
  }

  /** A rejection is recorded among the tenant's sign-ins. */
  async check(
    request: FastifyRequest,
    snapshot: Snapshot,
    form: Form,
    account: Account,
  ): Promise<KeptProof | Rejection> {
    const { body, id: correlationId } = request;
    const outcome = field(body, 'signature')
      ? await this.checkPasskey(body, form, account.user)
      : await this.codes.check({ snapshot, account, correlationId }, field(body, 'otp') ?? '');
    if ('code' in outcome) {
      const attempt = this.recorder.begin(request, 'second_factor');
      Object.assign(attempt, { tenantId: account.tenantId, userId: account.user.id });
      this.recorder.refuse(request, new SignInError({ ...outcome, advice: '' }));
    }
    return outcome;
  }

  private async checkPasskey(
    body: unknown,
    form: Form,
    user: User,
  ): Promise<KeptProof | Rejection> {
    const assertion = fieldsIn(body, ASSERTION_FIELDS);
    const passkey = await this.passkeys.accept(form, user, assertion, 'second-factor');
    if ('code' in passkey) return passkey;
    return { method: 'passkey', methodId: passkey.id, at: this.clock.now() };
  }
}
