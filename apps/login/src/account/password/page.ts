import { html } from '#markup';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { newPasswordFields, passwordOwnerField } from '../../steps/new-password/fields.js';
import type { AccountContent } from '../frame/layout.js';
import { confirmationForm } from '../frame/parts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';

export function passwordContent(
  username: string,
  ticket: string,
  problem?: Problem,
): AccountContent {
  const fields = html`${passwordOwnerField(username)}
    <label for="current-password">Current password</label>
    <input
      id="current-password"
      name="currentPassword"
      type="password"
      autocomplete="current-password"
      ${problem && html`aria-describedby="problem"`}
      required
      autofocus
    />
    ${newPasswordFields({ autofocus: false })}`;
  const { password: action, methods: cancelPath } = ACCOUNT_PATH;
  return {
    section: 'methods',
    title: 'Change your password',
    body: html`<p>You stay signed in here, and your sessions in other browsers end.</p>
      ${problemAlert(problem)}
      ${confirmationForm({ action, ticket, fields, button: 'Change password', cancelPath })}`,
  };
}
