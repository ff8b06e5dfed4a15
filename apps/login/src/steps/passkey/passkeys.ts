import { Inject, Injectable } from '@nestjs/common';
import { methodsOf, type Passkey, type User } from '#domain';
import { CLOCK_SKEW_MS } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { MethodUses, type Rejection } from '#sign-in';
import { ExpiringStore } from '#storage';
import type { Form } from '../../flow/forms.js';
import { challengeOf, isCounterInOrder, passkeySiteOf, type PasskeySite } from './rules.js';
import {
  verifyAssertion,
  verifyCreation,
  type Assertion,
  type Creation,
  type NewCredential,
} from './webauthn.js';

function rejection(code: string, message: string): Rejection {
  return { code, status: 200, message };
}

export const UNKNOWN_PASSKEY = rejection(
  'AADSTS500121',
  'That passkey does not work for this sign-in. It may have been removed from the account.',
);
const USED_CHALLENGE = rejection('AADSTS500121', 'That page had been used already. Try again.');
const NOT_VERIFIED = rejection(
  'AADSTS500121',
  'The passkey did not check your PIN, fingerprint or face. Give your password first.',
);
const COPIED = rejection(
  'AADSTS135017',
  'That passkey may have been copied, because its count of uses has gone back. Sign in another way, and remove it.',
);

/** Checks what browsers send for passkeys. A challenge is stored only once it has been answered. */
@Injectable()
export class Passkeys {
  /** Absent where browsers would refuse passkeys, and then none are offered. */
  readonly site: PasskeySite | undefined;

  constructor(
    @Inject(SETTINGS) { loginUrl }: Settings,
    private readonly store: ExpiringStore,
    private readonly uses: MethodUses,
  ) {
    this.site = passkeySiteOf(loginUrl);
  }

  /** The user's passkeys, or none where browsers would refuse them. */
  usableBy(user: User): Passkey[] {
    return this.site ? methodsOf(user, 'passkey') : [];
  }

  async acceptNew(form: Form, creation: Creation): Promise<NewCredential | undefined> {
    const { site } = this;
    const challenge = challengeOf(form.ticket);
    const created = site && (await verifyCreation(creation, { site, challenge }));
    return created && (await this.useChallenge(form)) ? created : undefined;
  }

  /** The user's passkey that has signed the form's challenge. `alone` needs user verification. */
  async accept(
    form: Form,
    user: User,
    assertion: Assertion,
    role: 'alone' | 'second-factor',
  ): Promise<Passkey | Rejection> {
    const { site } = this;
    const passkey = methodsOf(user, 'passkey').find((each) => each.credentialId === assertion.id);
    if (!site || !passkey) return UNKNOWN_PASSKEY;
    const challenge = challengeOf(form.ticket);
    const signed = await verifyAssertion(assertion, passkey, { site, challenge });
    if (!signed) return UNKNOWN_PASSKEY;
    if (!(await this.useChallenge(form))) return USED_CHALLENGE;
    const last = await this.uses.last(passkey.id);
    if (!isCounterInOrder(last?.counter ?? 0, signed.counter)) return COPIED;
    if (role === 'alone' && !signed.isUserVerified) return NOT_VERIFIED;
    await this.uses.note(passkey.id, signed.counter);
    return passkey;
  }

  /** Only the first caller, on any replica, gets true. The record of that outlasts the form. */
  private useChallenge({ ticket, expiresAt }: Form): Promise<boolean> {
    const key = `login:method:challenge:${challengeOf(ticket)}`;
    return this.store.setIfAbsent(key, true, expiresAt + CLOCK_SKEW_MS);
  }
}
