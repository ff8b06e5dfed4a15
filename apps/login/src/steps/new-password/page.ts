import { html, page, type Page } from '#markup';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { newPasswordFields, passwordOwnerField } from './fields.js';

export const NEW_PASSWORD_PATH = '/login/new-password';
export const NEW_PASSWORD_FACTOR_PATH = '/login/new-password-factor';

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
        ${passwordOwnerField(username)} ${newPasswordFields()}
        <button type="submit">Change password and sign in</button>
      </form>`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}
