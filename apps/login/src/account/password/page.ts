import { PASSWORD_RULE } from '#domain';
import { html } from '#markup';
import { problemAlert, type Problem } from '../../flow/problem.js';
import type { AccountContent } from '../frame/layout.js';
import { confirmationForm } from '../frame/parts.js';
import { ACCOUNT_PATH } from '../frame/paths.js';

export function passwordContent(
  username: string,
  ticket: string,
  problem?: Problem,
): AccountContent {
  const fields = html`<input type="text" autocomplete="username" value="${username}" hidden />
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
    <label for="new-password">New password</label>
    <input
      id="new-password"
      name="newPassword"
      type="password"
      autocomplete="new-password"
      aria-describedby="rule"
      required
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
  const { password: action, methods: cancelPath } = ACCOUNT_PATH;
  return {
    section: 'methods',
    title: 'Change your password',
    body: html`<p>You stay signed in here, and your sessions in other browsers end.</p>
      ${problemAlert(problem)}
      ${confirmationForm({ action, ticket, fields, button: 'Change password', cancelPath })}`,
  };
}
