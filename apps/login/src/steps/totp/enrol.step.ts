import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { domainOf, methodsOf } from '#domain';
import { sendPage, type SignedInUser } from '#sign-in';
import { Forms } from '../../flow/forms.js';
import type { Step, StepContext } from '../../flow/step.js';
import { PasskeyRegistration } from '../passkey/passkey-registration.js';
import { Authenticators } from './authenticators.js';
import { enrolPage, type EnrolView } from './page.js';
import { qrCodeOf } from './qr-code.js';

/** Offers a new authenticator. Its secret is only in the page and its ticket until a code is right. */
@Injectable()
export class EnrolStep implements Step {
  readonly name = 'enrol';

  constructor(
    private readonly forms: Forms,
    private readonly authenticators: Authenticators,
    private readonly passkeys: PasskeyRegistration,
  ) {}

  async show(reply: FastifyReply, { login, signedIn }: StepContext): Promise<void> {
    if (!signedIn) throw new Error('An authenticator was to be offered to nobody.');
    const secret = await this.authenticators.newSecret();
    const enrolment = { userId: signedIn.user.id, id: randomUUID(), secret };
    const ticket = this.forms.open(reply, { login, enrolment });
    await this.showAgain(reply, signedIn, { login, ticket, secret });
  }

  async showAgain(
    reply: FastifyReply,
    { tenant, user }: SignedInUser,
    form: Pick<EnrolView, 'login' | 'ticket' | 'secret' | 'problem'>,
  ): Promise<void> {
    const username = user.userPrincipalName;
    const uri = await this.authenticators.uriOf(form.secret, domainOf(username), username);
    const qrCode = await qrCodeOf(uri, 'A QR code of the key below');
    const isReplacing = methodsOf(user, 'totp').length > 0;
    const account = { tenantId: tenant.id, user };
    const passkey = isReplacing ? undefined : this.passkeys.offer(reply, form.login, account);
    sendPage(reply, enrolPage({ ...form, username, uri, qrCode, isReplacing, passkey }));
  }
}
