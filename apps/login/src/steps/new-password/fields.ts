import { PASSWORD_RULE } from '#domain';
import { html, type Html } from '#markup';

/** A hidden field that tells a password manager whose password the form changes. */
export function passwordOwnerField(username: string): Html {
  return html`<input type="text" autocomplete="username" value="${username}" hidden />`;
}

/** The fields `newPassword` and `confirmPassword`, with the rule that a password must meet. */
export function newPasswordFields({ autofocus = true } = {}): Html {
  return html`<label for="new-password">New password</label>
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
