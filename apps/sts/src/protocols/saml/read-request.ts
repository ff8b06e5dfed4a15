import type { ReceivedAuthnRequest } from '#federation';
import { field, LONGEST_DOMAIN, LONGEST_USER_NAME } from '#sign-in';
import { hint } from '../hint.js';
import { requirementsOf } from './contexts.js';
import type { Incoming } from './incoming.js';
import type { SamlRequest } from './messages.js';

/** Hints travel beside the message, in the query or the form. */
export function hintsIn(
  ...sources: readonly unknown[]
): Pick<SamlRequest, 'loginHint' | 'domainHint'> {
  const first = (name: string): string | undefined =>
    sources.map((source) => field(source, name)?.trim()).find(Boolean);
  return {
    loginHint: hint(first('login_hint'), LONGEST_USER_NAME),
    domainHint: hint(first('whr'), LONGEST_DOMAIN),
  };
}

export function signInRequestOf(
  { message: received, relayState, signature }: Incoming<ReceivedAuthnRequest>,
  tenant: string,
  hints: ReturnType<typeof hintsIn>,
): SamlRequest {
  return {
    protocol: 'saml',
    tenant,
    application: received.issuer,
    returnAddress: received.replyUrl,
    maxAgeMs: received.forceAuthn ? 0 : undefined,
    isPassive: received.isPassive,
    details: { received, relayState, signature },
    ...requirementsOf(received.contextClasses),
    ...hints,
  };
}
