import { quote } from '#federation';
import { SignInError } from '#sign-in';
import { requiresSignedRequests } from '../../applications/registered-app.js';
import type { Check } from './check.js';

/** Only SAML's requests can be signed, so any other protocol would be a way around the demand. */
export const refuseUnsignedProtocols: Check = async ({ protocol, app }) => {
  if (!app || protocol.name === 'saml' || !requiresSignedRequests(app)) return;
  throw new SignInError({
    code: 'AADSTS76020',
    status: 400,
    message: `The application ${quote(app.principal.displayName)} takes only signed SAML requests.`,
    advice: "Start from the application's own page.",
  });
};
