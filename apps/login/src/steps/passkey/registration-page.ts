import { domainOf, methodsOf } from '#domain';
import { html, page, type Html, type Page } from '#markup';
import type { Account } from '#sign-in';
import { FORGET_POST_SCRIPT, type LoginRequest } from '../../flow/login-request.js';
import { problemAlert, type Problem } from '../../flow/problem.js';
import { challengeOf, LONGEST_PASSKEY_NAME, userHandleOf, type PasskeySite } from './rules.js';
import { PASSKEY_SCRIPT } from './script.js';
import { descriptorOf, TIMEOUT_MS } from './sign-in-form.js';
import { ALGORITHMS } from './webauthn.js';

export const NEW_PASSKEY_PATH = '/login/new-passkey';

export interface RegistrationView {
  readonly login: LoginRequest;
  readonly ticket: string;
  readonly site: PasskeySite;
  readonly account: Account;
}

function creationOptions({ ticket, site, account: { tenantId, user } }: RegistrationView): object {
  const name = user.userPrincipalName;
  return {
    challenge: challengeOf(ticket),
    rp: { id: site.id, name: domainOf(name) },
    user: { id: userHandleOf({ tenantId, userId: user.id }), name, displayName: user.displayName },
    pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: 'public-key', alg })),
    excludeCredentials: methodsOf(user, 'passkey').map(descriptorOf),
    authenticatorSelection: {
      residentKey: 'required',
      requireResidentKey: true,
      userVerification: 'required',
    },
    attestation: 'none',
    timeout: TIMEOUT_MS,
  };
}

/** The form stays hidden until `PASSKEY_SCRIPT` finds that the browser supports passkeys. */
export function registrationForm(view: RegistrationView, look: 'primary' | 'secondary'): Html {
  return html`<form
    id="passkey"
    method="post"
    action="${NEW_PASSKEY_PATH}"
    data-entry="${view.login.entryPath}"
    data-create="${JSON.stringify(creationOptions(view))}"
    data-passkeys="with"
    hidden
  >
    <input type="hidden" name="ticket" value="${view.ticket}" />
    <label for="passkey-name">A name for the passkey (optional)</label>
    <input
      id="passkey-name"
      name="displayName"
      type="text"
      maxlength="${LONGEST_PASSKEY_NAME}"
      placeholder="Work laptop"
      autocomplete="off"
    />
    <button id="passkey-button" class="${look}">Create a passkey</button>
    <p id="passkey-status" class="muted" role="status"></p>
  </form>`;
}

const TITLE = 'Add a passkey';

function wayBack({ entryPath }: LoginRequest): Html {
  return html`<p><a id="back" href="${entryPath}">Go back</a></p>`;
}

export function registrationPage(view: RegistrationView, problem: Problem | undefined): Page {
  return page({
    title: TITLE,
    body: html`<h1>${TITLE}</h1>
      <p>
        A passkey signs in <strong><bdi>${view.account.user.userPrincipalName}</bdi></strong> with
        the PIN, fingerprint or face that unlocks your device or security key.
      </p>
      ${problemAlert(problem)}
      <p class="alert warning" data-passkeys="without">
        This needs a browser that supports passkeys, with JavaScript turned on.
      </p>
      ${registrationForm(view, 'primary')} ${wayBack(view.login)}`,
    script: FORGET_POST_SCRIPT + PASSKEY_SCRIPT,
    formAction: 'self',
  });
}

export function noRegistrationPage(login: LoginRequest, problem: Problem): Page {
  return page({
    title: TITLE,
    body: html`<h1>${TITLE}</h1>
      ${problemAlert(problem)} ${wayBack(login)}`,
  });
}
