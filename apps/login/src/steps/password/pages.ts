import { html, page, type Html, type Page } from '#markup';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import type { Referral } from '../../upstream/upstream.step.js';
import { PASSKEY_SCRIPT } from '../passkey/script.js';
import { passkeyAloneForm, passkeyButton } from '../passkey/sign-in-form.js';
import { forgotForm } from './reset-offer.js';

export const PASSWORD_PATH = '/login/password';
export const HOME_REALM_PATH = '/login/home-realm';

export function referralNotice({ domain, provider, url }: Referral): Html {
  return html`<div class="alert">
    <p>Accounts at <strong>${domain}</strong> sign in at their own organisation.</p>
    <p><a id="federated-sign-in" class="button" href="${url}">Sign in at ${provider}</a></p>
  </div>`;
}

// While the user types, the script sends only the domain. The answer is `referralNotice`, or is empty
// for a managed domain. The whole name goes to the provider only when the user follows the link.
const DISCOVERY_SCRIPT = `
const form = document.forms[0], { username, password, ticket } = form.elements;
const notice = document.getElementById('home-realm'), submit = form.querySelector('button');
const domain = () => /@([^@]+\\.[^@]+)$/.exec(username.value.trim().toLowerCase())?.[1] ?? '';
let shown = domain(), timer;
submit.hidden = password.disabled;
function show(markup) {
  const wasTyping = document.activeElement === password;
  notice.innerHTML = markup;
  submit.hidden = password.disabled = markup !== '';
  if (password.disabled) password.value = '';
  if (password.disabled) document.getElementById('problem')?.remove();
  if (wasTyping) notice.querySelector('a')?.focus();
}
async function discover() {
  const typed = domain();
  if (typed === shown) return;
  shown = typed;
  const body = new URLSearchParams({ ticket: ticket.value, domain: typed });
  const answer = typed && await fetch(form.dataset.discovery, { method: 'POST', body }).catch(() => {});
  const markup = answer?.ok ? await answer.text() : '';
  if (typed === shown) show(markup);
}
username.addEventListener('input', () => { clearTimeout(timer); timer = setTimeout(discover, 300); });
username.addEventListener('change', discover);
notice.addEventListener('click', ({ target }) => {
  if (!target.href || domain() !== shown) return;
  const url = new URL(target.href);
  url.searchParams.set('login_hint', username.value.trim());
  target.href = url;
});
form.addEventListener('submit', (event) => {
  const link = domain() === shown && notice.querySelector('a');
  if (link) { event.preventDefault(); link.click(); }
});
`;

const SCRIPT = FORGET_POST_SCRIPT + DISCOVERY_SCRIPT + PASSKEY_SCRIPT;

export interface SignInForm {
  readonly login: LoginRequest;
  readonly ticket: string;
  readonly username?: string;
  readonly problem?: Problem;
  readonly referral?: Referral;
}

export function signInPage({ login, ticket, username, problem, referral }: SignInForm): Page {
  const { applicationName, organisationName } = login;
  return page({
    title: 'Sign in',
    body: html`<h1>Sign in${organisationName && html` to <bdi>${organisationName}</bdi>`}</h1>
      <p id="purpose">
        Use your organisation's
        account${
          applicationName && html` to continue to <strong><bdi>${applicationName}</bdi></strong>`
        }.
      </p>
      ${problemAlert(problem)}
      <form
        method="post"
        action="${PASSWORD_PATH}"
        data-entry="${login.entryPath}"
        data-discovery="${HOME_REALM_PATH}"
      >
        <input type="hidden" name="ticket" value="${ticket}" />
        <label for="username">User name</label>
        <input
          id="username"
          name="username"
          type="text"
          value="${username}"
          placeholder="name@example.test"
          inputmode="email"
          autocomplete="username webauthn"
          autocapitalize="none"
          spellcheck="false"
          required
          ${!username && html`autofocus`}
        />
        <label for="password">Password</label>
        <input
          id="password"
          name="password"
          type="password"
          autocomplete="current-password"
          ${problem && html`aria-describedby="problem"`}
          ${referral ? html`disabled` : username && html`autofocus`}
        />
        <div id="home-realm" aria-live="polite">${referral && referralNotice(referral)}</div>
        <button type="submit" ${referral && html`class="secondary"`}>Sign in</button>
      </form>
      ${passkeyButton('Use a passkey', 'secondary')} ${passkeyAloneForm(ticket)}
      ${login.offersReset && forgotForm(ticket)}`,
    script: SCRIPT,
    formAction: 'self',
    connect: 'self',
  });
}
