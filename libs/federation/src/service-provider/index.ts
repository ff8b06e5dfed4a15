// The service provider's side of SAML, which login plays towards a domain's own provider.
import { base64Bytes, documentIn, oversizeParameter } from '../bindings/saml-parameters.js';
import { LIMITS } from '../limits.js';

export {
  signAuthnRequest,
  writeAuthnRequest,
  writeLogoutRequest,
  writeLogoutResponse,
  type MessageHead,
  type ProviderSubject,
} from './messages.js';
export { writeOwnMetadata } from './own-metadata.js';
export { verifyLogoutRequest } from './verify-logout.js';
export { verifyResponse, type VerifiedResponse } from './verify-response.js';

/** The document in a posted `SAMLResponse`. The binding has no compression, so nothing is inflated. */
export function postedResponse(value: string): string {
  const name = 'SAMLResponse';
  if (value.length > 2 * LIMITS.wresultBytes) throw oversizeParameter(name, LIMITS.wresultBytes);
  return documentIn(name, base64Bytes(name, value));
}
