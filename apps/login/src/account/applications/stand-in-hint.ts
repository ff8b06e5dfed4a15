import { html, type Html } from '#markup';
import type { KeptProof } from '#sign-in';
import { ACCOUNT_PATH } from '../frame/paths.js';

/** A pass ends and codes run out, so whoever needed one is shown where to set up a lasting method. */
export function standInHint(proofs: readonly KeptProof[]): Html | undefined {
  const used = new Set(proofs.map(({ method }) => method));
  if (used.has('totp') || used.has('passkey')) return undefined;
  if (!used.has('access-pass') && !used.has('recovery-code')) return undefined;
  return html`<p id="stand-in" class="alert warning">
    You signed in with ${used.has('access-pass') ? 'a temporary access pass' : 'a recovery code'}.
    If you have no authenticator app or passkey for next time,
    <a href="${ACCOUNT_PATH.methods}">set one up now</a>.
  </p>`;
}
