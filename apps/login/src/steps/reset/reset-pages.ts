import { html, page, type Page } from '#markup';
import { ACCOUNT_HOME_PATH, FORGET_POST_SCRIPT } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { newPasswordFields, passwordOwnerField } from '../new-password/fields.js';
import { FORGOT_PATH } from '../password/reset-offer.js';
import { LINK_MINUTES, type OpenLink } from './reset-links.js';

export const RESET_PATH = '/login/reset';
export const RESET_FACTOR_PATH = '/login/reset-factor';

/** Takes the link out of the browser's history, so that a reload neither opens it nor posts again. */
const FORGET_LINK_SCRIPT = `history.replaceState(null, '', '${RESET_PATH}');`;

export function linkPathOf(token: string): string {
  return `${RESET_PATH}?token=${token}`;
}

export function resetPage({ token, user }: OpenLink, ticket: string, problem?: Problem): Page {
  return page({
    title: 'Choose a new password',
    body: html`<h1>Choose a new password</h1>
      <p>This also ends every session of <strong>${user.userPrincipalName}</strong>.</p>
      ${problemAlert(problem)}
      <form method="post" action="${RESET_PATH}" data-entry="${linkPathOf(token)}">
        <input type="hidden" name="ticket" value="${ticket}" />
        ${passwordOwnerField(user.userPrincipalName)} ${newPasswordFields()}
        <button type="submit">Reset password</button>
      </form>`,
    script: FORGET_POST_SCRIPT,
    formAction: 'self',
  });
}

export interface ResetDone {
  readonly isApplied: boolean;
  readonly signInUrl: string;
}

export function resetDonePage({ isApplied, signInUrl }: ResetDone): Page {
  const title = isApplied ? 'Your password is reset' : 'Your new password is saved';
  const outcome = isApplied
    ? html`<p>Your earlier sessions have ended. Sign in with the new password.</p>`
    : html`<p class="alert warning">
        It does not work yet, because this service is behind with its changes. Until it catches up,
        the old password and your earlier sessions still work. Try the new one in a few minutes.
      </p>`;
  return page({
    title,
    body: html`<h1>${title}</h1>
      ${outcome}
      <p class="actions"><a id="sign-in" class="button" href="${signInUrl}">Sign in</a></p>`,
    script: FORGET_LINK_SCRIPT,
  });
}

export function deadLinkPage(): Page {
  return page({
    title: 'This link no longer works',
    body: html`<h1>This link no longer works</h1>
      <p>
        A link works once, for ${LINK_MINUTES} minutes. A change to the account, or too many wrong
        codes, ends it sooner. If you have just chosen a new password, try signing in with that.
      </p>
      <p class="actions">
        <a id="sign-in" class="button" href="${ACCOUNT_HOME_PATH}">Sign in</a>
        <a id="new-link" class="button secondary" href="${FORGOT_PATH}">Ask for a new link</a>
      </p>`,
    script: FORGET_LINK_SCRIPT,
  });
}
