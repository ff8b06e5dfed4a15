import { PASSWORD_RULE } from '#domain';
import { html, page, type Html, type Page } from '#markup';

export const PASSWORD_PATH = '/login/password';
export const NEW_PASSWORD_PATH = '/login/new-password';
export const HOME_REALM_PATH = '/login/home-realm';

export interface Problem {
  readonly message: string;
  readonly code?: string;
  readonly traceId?: string;
}

/** Where a federated user must go. */
export interface Referral {
  readonly domain: string;
  readonly provider: string;
  readonly url: string;
}

function alert(problem: Problem | undefined): Html | undefined {
  if (!problem) return undefined;
  const { message, code, traceId } = problem;
  return html`<div class="alert error" role="alert" id="problem">
    <p>${message}</p>
    ${code && html`<p class="muted">${code}. Trace id: <code id="trace-id">${traceId}</code></p>`}
  </div>`;
}

export function referralNotice({ domain, provider, url }: Referral): Html {
  return html`<div class="alert">
    <p>Accounts at <strong>${domain}</strong> sign in at their own organisation.</p>
    <p><a id="federated-sign-in" class="button" href="${url}">Sign in at ${provider}</a></p>
  </div>`;
}

// Sends only the domain. The answer is `referralNotice`, or empty for a managed domain.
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
  const asked = domain();
  if (asked === shown) return;
  shown = asked;
  const body = new URLSearchParams({ ticket: ticket.value, domain: asked });
  const answer = asked && await fetch(form.dataset.discovery, { method: 'POST', body }).catch(() => {});
  const markup = answer?.ok ? await answer.text() : '';
  if (asked === shown) show(markup);
}
username.addEventListener('input', () => { clearTimeout(timer); timer = setTimeout(discover, 300); });
username.addEventListener('change', discover);
form.addEventListener('submit', (event) => {
  const link = domain() === shown && notice.querySelector('a');
  if (link) { event.preventDefault(); link.click(); }
});
`;

export interface SignInForm {
  readonly ticket: string;
  readonly username?: string;
  readonly problem?: Problem;
  readonly referral?: Referral;
}

export function signInPage({ ticket, username, problem, referral }: SignInForm): Page {
  return page({
    title: 'Sign in',
    body: html`<h1>Sign in</h1>
      <p>Use your organisation's account.</p>
      ${alert(problem)}
      <form method="post" action="${PASSWORD_PATH}" data-discovery="${HOME_REALM_PATH}">
        <input type="hidden" name="ticket" value="${ticket}" />
        <label for="username">User name</label>
        <input
          id="username"
          name="username"
          type="text"
          value="${username}"
          placeholder="name@example.test"
          inputmode="email"
          autocomplete="username"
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
      </form>`,
    script: DISCOVERY_SCRIPT,
    formAction: 'self',
    connect: 'self',
  });
}

export function newPasswordPage(ticket: string, username: string, problem?: Problem): Page {
  return page({
    title: 'Choose a new password',
    body: html`<h1>Choose a new password</h1>
      <p>The password of <strong>${username}</strong> must be changed before you go on.</p>
      ${alert(problem)}
      <form method="post" action="${NEW_PASSWORD_PATH}">
        <input type="hidden" name="ticket" value="${ticket}" />
        <input type="text" autocomplete="username" value="${username}" hidden />
        <label for="new-password">New password</label>
        <input
          id="new-password"
          name="newPassword"
          type="password"
          autocomplete="new-password"
          aria-describedby="rule"
          required
          autofocus
        />
        <p class="muted" id="rule">${PASSWORD_RULE}</p>
        <label for="confirm-password">New password again</label>
        <input
          id="confirm-password"
          name="confirmPassword"
          type="password"
          autocomplete="new-password"
          required
        />
        <button type="submit">Change password and sign in</button>
      </form>`,
    formAction: 'self',
  });
}
