import { methodsOf, usablePassOf, type Passkey, type User } from '#domain';
import { html, page, type Html, type Page } from '#markup';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { PASSKEY_SCRIPT } from '../passkey/script.js';
import { passkeyButton, passkeyFactorForm } from '../passkey/sign-in-form.js';
import { otherAccountForm } from '../../flow/other-account.js';

export const CODE_PATH = '/login/code';

export interface SecondFactorView {
  readonly login: LoginRequest;
  readonly ticket: string;
  readonly user: User;
  /** Those of the user's passkeys that can work here. */
  readonly passkeys: readonly Passkey[];
  readonly now: number;
  readonly problem?: Problem;
  /** For a user with no session: where both forms go, and what the factor comes before. */
  readonly apartFromSignIn?: { readonly action: string; readonly before: string };
}

function wantedFrom({ user, passkeys, now }: SecondFactorView): { label: string; hint: string } {
  const lost = 'your administrator can give you a temporary access pass.';
  if (methodsOf(user, 'totp').length > 0) {
    const hint = `If you have lost the device, type a recovery code here, or ${lost}`;
    return { label: 'The code from your authenticator app', hint };
  }
  const [your, a] = passkeys.length > 0 ? ['Or your', 'Or a'] : ['Your', 'A'];
  return usablePassOf(user, now)
    ? { label: `${your} temporary access pass`, hint: 'Your administrator has this for you.' }
    : { label: `${a} recovery code`, hint: `If you have none, ${lost}` };
}

function passkeyFirst(): Html {
  return html`<p class="alert warning" data-passkeys="without">
      Your passkey needs a browser that supports passkeys, with JavaScript turned on.
    </p>
    ${passkeyButton('Use your passkey', 'primary')}`;
}

export function secondFactorPage(view: SecondFactorView): Page {
  const { login, ticket, user, passkeys, problem, apartFromSignIn: apart } = view;
  const application = html`<bdi>${login.applicationName ?? 'the application'}</bdi>`;
  const hasPasskey = passkeys.length > 0;
  const isPasskeyFirst = hasPasskey && methodsOf(user, 'totp').length === 0;
  const { label, hint } = wantedFrom(view);
  return page({
    title: 'Confirm that it is you',
    body: html`<h1>Confirm that it is you</h1>
      <p>
        <strong><bdi>${user.userPrincipalName}</bdi></strong> needs one more step before
        ${apart?.before ?? html`going on to ${application}`}.
      </p>
      ${problemAlert(problem)} ${isPasskeyFirst && passkeyFirst()}
      <form method="post" action="${apart?.action ?? CODE_PATH}" data-entry="${login.entryPath}">
        <input type="hidden" name="ticket" value="${ticket}" />
        <label for="otp">${label}</label>
        <input
          id="otp"
          name="otp"
          type="text"
          autocomplete="one-time-code"
          autocapitalize="characters"
          spellcheck="false"
          aria-describedby="${problem ? 'problem hint' : 'hint'}"
          required
          ${!isPasskeyFirst && html`autofocus`}
        />
        <p class="muted" id="hint">${hint}</p>
        <button type="submit" ${isPasskeyFirst && html`class="secondary"`}>Continue</button>
      </form>
      ${hasPasskey && !isPasskeyFirst && passkeyButton('Use your passkey', 'secondary')}
      ${hasPasskey && passkeyFactorForm(ticket, passkeys, apart?.action)}
      ${!apart && otherAccountForm(ticket)}`,
    script: FORGET_POST_SCRIPT + PASSKEY_SCRIPT,
    formAction: 'self',
  });
}
