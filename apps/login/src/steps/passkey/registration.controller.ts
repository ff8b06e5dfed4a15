import { randomUUID } from 'node:crypto';
import { Controller, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, methodsOf } from '#domain';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  MethodUses,
  ProjectionReader,
  sendPage,
  SignInRecorder,
  temporarilyUnavailable,
} from '#sign-in';
import { Forms } from '../../flow/forms.js';
import { LoginFlow } from '../../flow/login-flow.js';
import { MethodChanges } from '../../flow/method-changes.js';
import { OwnPages } from '../../flow/own-pages.js';
import { AfterEnrolment } from '../recovery-codes/after-enrolment.js';
import { PasskeyRegistration } from './passkey-registration.js';
import { Passkeys } from './passkeys.js';
import { NEW_PASSKEY_PATH, noRegistrationPage } from './registration-page.js';
import { passkeyNameOf } from './rules.js';
import { CREATION_FIELDS, fieldsIn } from './webauthn.js';

const NOT_ACCEPTED =
  'That passkey was not accepted. It must be made on this page, and check a PIN, fingerprint or face.';
const NOT_CONFIRMED =
  'The directory did not confirm the new passkey. Keep it on your device and make no other, since it may start to work shortly.';

@Controller()
@UseFilters(ErrorPageFilter)
export class PasskeyRegistrationController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly forms: Forms,
    private readonly ownPages: OwnPages,
    private readonly passkeys: Passkeys,
    private readonly uses: MethodUses,
    private readonly changes: MethodChanges,
    private readonly registration: PasskeyRegistration,
    private readonly after: AfterEnrolment,
    private readonly flow: LoginFlow,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  @Post(NEW_PASSKEY_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'The form that adds a passkey',
    form: ['ticket', 'displayName', ...CREATION_FIELDS],
  })
  async register(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const form = this.forms.submitted(request);
    const { login } = form;
    const snapshot = await this.projections.snapshot();
    const signedIn = await this.ownPages.admit(reply, snapshot, login, 'enrol');
    if (!signedIn) return;
    const { user, tenant, session } = signedIn;
    const creation = fieldsIn(request.body, CREATION_FIELDS);
    const isKnown = methodsOf(user, 'passkey').some((each) => each.credentialId === creation.id);
    if (form.passkeyUserId !== user.id || isKnown) return this.flow.begin(reply, snapshot, login);
    const context = { snapshot, login, signedIn };
    const created = await this.passkeys.acceptNew(form, creation);
    if (!created) return this.registration.show(reply, context, { message: NOT_ACCEPTED });

    const attempt = this.recorder.begin(request, 'passkey');
    Object.assign(attempt, { tenantId: tenant.id, userId: user.id });
    const id = randomUUID();
    const displayName = passkeyNameOf(field(request.body, 'displayName'));
    const added = await this.changes.add(
      { snapshot, account: { tenantId: tenant.id, user }, correlationId: request.id },
      { passkey: { id, displayName, ...created.passkey } },
    );
    if (added !== 'refused') await this.uses.note(id, created.counter);
    if (typeof added === 'string') {
      const refusal = this.recorder.refuse(request, temporarilyUnavailable(NOT_CONFIRMED));
      const problem = { ...refusal, traceId: request.id };
      // No new try is offered, because the device would replace the passkey that may be stored.
      return sendPage(reply.status(refusal.status), noRegistrationPage(login, problem));
    }
    const proof = { of: session, method: 'passkey', methodId: id, at: this.clock.now() } as const;
    await this.after.prove(reply, login, { proof, attempt, ...added });
  }
}
