import { PASSWORD_RULE } from '#domain';
import { html, page, type Html, type Page } from '#markup';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';

export const NEW_PASSWORD_PATH = '/login/new-password';
export const NEW_PASSWORD_FACTOR_PATH = '/login/new-password-factor';

/** The fields `newPassword` and `confirmPassword`. The name tells a password manager whose they are. */
export function newPasswordFields(username: string, { autofocus = true } = {}): Html {
  return html`<input type="text" autocomplete="username" value="${username}" hidden />
    <label for="new-password">New password</label>
    <input
      id="new-password"
      name="newPassword"
      type="password"
      autocomplete="new-password"
      aria-describedby="rule"
      required
      ${autofocus && html`autofocus`}
    />
    <p class="muted" id="rule">${PASSWORD_RULE}</p>
    <label for="confirm-password">New password again</label>
    <input
      id="confirm-password"
      name="confirmPassword"
      type="password"
      autocomplete="new-password"
      required
    />`;
}

export function newPasswordPage(
  login: LoginRequest,
  ticket: string,
  username: string,
  problem?: Problem,
): Page {
  return page({
    title: 'Choose a new password',
    body: html`<h1>Choose a new password</h1>
      <p>
        The password of <strong>${username}</strong> must be changed before you go on to
        <bdi>${login.applicationName ?? 'the application'}</bdi>.
      </p>
      ${problemAlert(problem)}
      <form method="post" action="${NEW_PASSWORD_PATH}" data-entry="${login.entryPath}">
        <input type="hidden" name="ticket" value="${ticket}" />
        ${newPasswordFields(username)}
        <button type="submit">Change password and sign in</button>
      </form>`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}
