import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import { Keyring } from '#secrets';
import {
  field,
  offerRestart,
  pageOwnerOf,
  showPagesOf,
  SignInError,
  type PageOwner,
  type KeptProof,
  type ProvedUser,
} from '#sign-in';
import { LoginCookies } from './login-cookies.js';
import type { LoginRequest } from './login-request.js';

const PURPOSE = 'login-form';
const LIFETIME_MS = 24 * 3_600_000;
/** A form that follows a proof stands in for that proof, so it lasts a short while. */
const LIFETIME_AFTER_PROOF_MS = 30 * 60_000;

export interface FormState {
  readonly login: LoginRequest;
  /** The user who has given the right password, and must do more before they get a session. */
  readonly provedUser?: ProvedUser;
  /** The id of the user on whose account pages the form was shown. */
  readonly accountOf?: string;
  /** The authenticator that the form's page offers to one user. Its secret is in base32. */
  readonly enrolment?: { readonly userId: string; readonly id: string; readonly secret: string };
  /** The user for whom the form's page offers to make a passkey. */
  readonly passkeyUserId?: string;
  /** The reset link that was opened. */
  readonly reset?: { readonly token: string };
  /** The second factor that has been shown since the link or the password. */
  readonly shownFactor?: KeptProof;
}

export interface Form extends FormState {
  readonly ticket: string;
  readonly expiresAt: number;
}

interface SealedForm extends FormState {
  readonly browser: string;
  /** The answer to a form looks like the page that the form was on. */
  readonly owner?: PageOwner;
  readonly expiresAt: number;
}

/**
 * Each form carries its state in a sealed ticket, so showing one stores nothing. The ticket works only
 * in the browser that was shown it, which stops another site from posting the form.
 */
@Injectable()
export class Forms {
  constructor(
    private readonly cookies: LoginCookies,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  open(reply: FastifyReply, state: FormState): string {
    const browser = this.cookies.browser(reply.request, reply);
    const followsProof = state.reset ?? state.provedUser ?? state.enrolment ?? state.passkeyUserId;
    const expiresAt = this.clock.now() + (followsProof ? LIFETIME_AFTER_PROOF_MS : LIFETIME_MS);
    const owner = pageOwnerOf(reply.request);
    return this.keyring.pack(PURPOSE, { ...state, browser, owner, expiresAt } satisfies SealedForm);
  }

  submitted(request: FastifyRequest): Form {
    const ticket = field(request.body, 'ticket') ?? '';
    const form = this.keyring.unpack<SealedForm>(PURPOSE, ticket);
    if (form) offerRestart(request, form.login.restartUrl);
    if (form?.owner) showPagesOf(request, form.owner);
    const isOwn = form && this.cookies.browsers(request).includes(form.browser);
    if (isOwn && this.clock.now() < form.expiresAt) return { ...form, ticket };
    throw new SignInError({
      code: 'AADSTS165000',
      status: 400,
      message: 'This form has expired, or was not sent by the browser that opened it.',
      advice: 'Sign in again, with cookies allowed.',
    });
  }
}
