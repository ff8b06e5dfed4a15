import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { SignInError, temporarilyUnavailable, type SessionKey } from '#sign-in';
import type { Failure } from '../../flow/directory-client.js';
import { Forms } from '../../flow/forms.js';
import { ownLoginRequest } from '../../flow/login-request.js';
import { RepeatedPosts } from '../../flow/repeated-posts.js';
import { AfterEnrolment, type Enrolled } from '../../steps/recovery-codes/after-enrolment.js';
import { StsDetour } from '../../sts-hop/sts-detour.js';
import { AccountPages, type AccountRequest, type Purpose } from './account-pages.js';
import { Notices, type Notice } from './notices.js';
import { ACCOUNT_PATH } from './paths.js';

/** What a form has done. `session` is set if the browser's session has a new generation. */
export interface Outcome extends Enrolled {
  /** The page to show next. */
  readonly path: string;
  readonly notice?: Notice;
  readonly ended?: readonly SessionKey[];
}

type Finished = Outcome & { readonly userId: string };

const LOOK_AGAIN = 'Look at your account again shortly, and repeat the change if it is missing.';

const backTo = (url: string): SignInError['refusal']['link'] => ({
  id: 'back',
  text: 'Back to your account',
  url,
});

function foreignForm(): SignInError {
  return new SignInError({
    code: 'AADSTS165000',
    status: 400,
    title: 'Nothing was changed',
    message: 'This form was not shown to the account that is signed in now.',
    advice: 'Open the page again.',
    link: backTo(ACCOUNT_PATH.applications),
  });
}

/** The error for a change that the directory refused or did not confirm. It leads back to `path`. */
export function failedChange(failure: Failure, path: string, advice = LOOK_AGAIN): SignInError {
  const message =
    failure === 'refused'
      ? 'The directory refused, because your account has changed in a way that is not shown here yet.'
      : 'The directory did not confirm the change. It may not be in force yet, but may still take effect.';
  const title = failure === 'refused' ? 'The change was refused' : 'The change is not confirmed';

  const { refusal } = temporarilyUnavailable(message);
  return new SignInError({ ...refusal, title, advice, link: backTo(path) });
}

/** Takes the forms of the account pages. */
@Injectable()
export class AccountPosts {
  constructor(
    private readonly forms: Forms,
    private readonly repeats: RepeatedPosts,
    private readonly pages: AccountPages,
    private readonly notices: Notices,
    private readonly enrolment: AfterEnrolment,
    private readonly detour: StsDetour,
  ) {}

  /**
   * Runs `work` once, however often the button is tapped, if the form was shown to this browser and
   * user and they have proved enough. If `work` returns nothing, it has answered the request itself.
   */
  async take(
    reply: FastifyReply,
    purpose: Purpose,
    work: (request: AccountRequest) => Promise<Outcome | undefined>,
  ): Promise<void> {
    const { login, accountOf: userId } = this.forms.submitted(reply.request);
    if (!userId) throw foreignForm();
    const first = async (): Promise<Finished | undefined> => {
      const request = await this.pages.admit(reply, login, purpose);
      if (request && request.user.id !== userId) throw foreignForm();
      const outcome = request && (await work(request));
      const finished = outcome && { ...outcome, userId };
      if (finished) await this.finish(reply, finished);
      return finished;
    };
    await this.repeats.once(reply, first, (finished) => this.finish(reply, finished));
  }

  private finish(reply: FastifyReply, finished: Finished): Promise<void> {
    const { path, notice, userId, session: renewed, ended, recoveryCodes } = finished;
    if (recoveryCodes) return this.enrolment.show(reply, ownLoginRequest(path), { recoveryCodes });
    const next = notice ? this.notices.addTo(path, notice, userId) : path;
    return this.detour.goTo(reply, next, { renewed, ended });
  }
}
