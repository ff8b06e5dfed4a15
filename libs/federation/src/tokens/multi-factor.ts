import { CLAIM, MULTI_FACTOR_METHOD } from '../claims.js';
import type { Assertion } from './read-assertion.js';

const METHOD_CLAIM = 'http://schemas.microsoft.com/ws/2008/06/identity/claims/authenticationmethod';
/** AD FS says this of a user who used either Windows sign-in or a second factor. */
const WINDOWS_OR_MULTI_FACTOR = 'http://schemas.microsoft.com/claims/wiaormultiauthn';

/** Whether an assertion says that its user showed two factors, in one of the ways that AD FS does. */
export function saysMultiFactor({
  tokenType,
  authenticationMethod,
  claims,
}: Pick<Assertion, 'tokenType' | 'authenticationMethod' | 'claims'>): boolean {
  if (claims[CLAIM.authenticationMethods]?.includes(MULTI_FACTOR_METHOD)) return true;
  if (tokenType === 'saml20') return authenticationMethod === MULTI_FACTOR_METHOD;
  return [authenticationMethod, ...(claims[METHOD_CLAIM] ?? [])].some(
    (method) => method === MULTI_FACTOR_METHOD || method === WINDOWS_OR_MULTI_FACTOR,
  );
}
