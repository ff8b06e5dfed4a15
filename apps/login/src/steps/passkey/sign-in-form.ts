import type { Passkey } from '#domain';
import { html, type Html } from '#markup';
import { challengeOf } from './rules.js';

export const PASSKEY_PATH = '/login/passkey';
export const PASSKEY_FACTOR_PATH = '/login/passkey-factor';

export const TIMEOUT_MS = 5 * 60_000;

export function descriptorOf({ credentialId, transports }: Passkey): object {
  return { type: 'public-key', id: credentialId, transports };
}

/** The button stands outside its form, so that it can come before the page's first form. The script shows it. */
export function passkeyButton(label: string, look: 'primary' | 'secondary'): Html {
  return html`<div data-passkeys="with" hidden>
    <button type="button" id="passkey-button" class="block ${look}">${label}</button>
    <p id="passkey-status" class="muted" role="status"></p>
  </div>`;
}

/** For a user who is not known yet. The browser also offers their passkeys in the name's field. */
export function passkeyAloneForm(ticket: string): Html {
  const challenge = challengeOf(ticket);
  const options = JSON.stringify({ challenge, userVerification: 'required', timeout: TIMEOUT_MS });
  return html`<form
    id="passkey"
    method="post"
    action="${PASSKEY_PATH}"
    data-get="${options}"
    data-autofill
    hidden
  >
    <input type="hidden" name="ticket" value="${ticket}" />
  </form>`;
}

export function passkeyFactorForm(
  ticket: string,
  passkeys: readonly Passkey[],
  action = PASSKEY_FACTOR_PATH,
): Html {
  const options = JSON.stringify({
    challenge: challengeOf(ticket),
    allowCredentials: passkeys.map(descriptorOf),
    userVerification: 'preferred',
    timeout: TIMEOUT_MS,
  });
  return html`<form id="passkey" method="post" action="${action}" data-get="${options}" hidden>
    <input type="hidden" name="ticket" value="${ticket}" />
  </form>`;
}
