import { html, page, type Html, type Page } from '#markup';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { registrationForm, type RegistrationView } from '../passkey/registration-page.js';
import { PASSKEY_SCRIPT } from '../passkey/script.js';
import { otherAccountForm } from '../../flow/other-account.js';

export const ENROL_PATH = '/login/authenticator';

export interface EnrolView {
  readonly login: LoginRequest;
  readonly ticket: string;
  readonly username: string;
  readonly secret: string;
  readonly uri: string;
  readonly qrCode: Html;
  /** The user has an authenticator, which this one will replace. */
  readonly isReplacing: boolean;
  /** The passkey that the user may make instead. */
  readonly passkey?: RegistrationView;
  readonly problem?: Problem;
}

function reason({ login, username, isReplacing }: EnrolView): Html {
  const account = html`<strong><bdi>${username}</bdi></strong>`;
  if (isReplacing) return html`The app that ${account} has now keeps working until you finish.`;
  if (!login.ticket) return html`The app will show the codes that protect ${account}.`;
  return html`${account} needs a second way to sign in before going on to
    <bdi>${login.applicationName ?? 'the application'}</bdi>.`;
}

function passkeyInstead(view: RegistrationView): Html {
  return html`<div data-passkeys="with" hidden>
      <h2 id="passkey-instead">Or use a passkey</h2>
      <p>It needs no app and no codes, only what unlocks your device or security key.</p>
    </div>
    ${registrationForm(view, 'secondary')}`;
}

function wayOut({ login, ticket }: EnrolView): Html {
  const { multiFactor, mustRegister } = login.requirements;
  if (multiFactor || mustRegister) return otherAccountForm(ticket);
  return html`<p><a id="back" href="${login.entryPath}">Go back</a></p>`;
}

export function enrolPage(view: EnrolView): Page {
  const { login, ticket, secret, uri, qrCode, passkey, problem } = view;
  return page({
    title: 'Set up an authenticator app',
    body: html`<h1>Set up an authenticator app</h1>
      <p>
        ${reason(view)}
        ${passkey && html`<span data-passkeys="with" hidden>You can <a href="#passkey-instead">use a passkey instead</a>.</span>`}
      </p>
      ${problemAlert(problem)}
      <p>
        Scan this with the app, or
        <a id="totp-uri" href="${uri}">open it in an app on this device</a>.
      </p>
      <p>${qrCode}</p>
      <p>You can also type this key into the app: <code id="totp-secret">${secret}</code></p>
      <form method="post" action="${ENROL_PATH}" data-entry="${login.entryPath}">
        <input type="hidden" name="ticket" value="${ticket}" />
        <label for="otp">The six-digit code that the app shows</label>
        <input
          id="otp"
          name="otp"
          type="text"
          inputmode="numeric"
          autocomplete="one-time-code"
          required
          ${problem && html`aria-describedby="problem" autofocus`}
        />
        <button type="submit">Add the app</button>
      </form>
      ${passkey && passkeyInstead(passkey)} ${wayOut(view)}`,
    script: FORGET_POST_SCRIPT + PASSKEY_SCRIPT,
    formAction: 'self',
  });
}
