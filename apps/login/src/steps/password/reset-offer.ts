import { live } from '#domain';
import { html, type Html } from '#markup';
import type { Snapshot } from '#sign-in';
import type { LoginRequest } from '../../flow/login-request.js';

export const FORGOT_PATH = '/login/forgot';

/** A sign-in that names no tenant may be anyone's, so it makes the offer. */
export async function allowsReset(
  snapshot: Snapshot,
  { tenantId }: LoginRequest,
): Promise<boolean> {
  if (!tenantId) return true;
  const tenant = await snapshot.tenantById(tenantId);
  return live(await tenant?.object(tenantId), 'organization')?.passwordResetEnabled === true;
}

/** It is a form because a ticket can be too long for an address. */
export function forgotForm(ticket: string): Html {
  return html`<form method="post" action="${FORGOT_PATH}">
    <input type="hidden" name="ticket" value="${ticket}" />
    <button id="forgot-password" class="link">Forgot your password?</button>
  </form>`;
}
