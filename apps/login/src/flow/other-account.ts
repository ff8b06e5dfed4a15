import { html, type Html } from '#markup';

export const OTHER_ACCOUNT_PATH = '/login/other-account';

/** The way out of a page that asks for what its user may not have. */
export function otherAccountForm(ticket: string): Html {
  return html`<form method="post" action="${OTHER_ACCOUNT_PATH}">
    <input type="hidden" name="ticket" value="${ticket}" />
    <button id="other-account" class="link">Use another account</button>
  </form>`;
}
