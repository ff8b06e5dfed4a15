export { readPost, samlPostPage } from './bindings/post.js';
export {
  readRedirect,
  redirectUrl,
  signedRedirectUrl,
  verifyQuerySignature,
  type QuerySignature,
  type RedirectMessage,
} from './bindings/redirect.js';
export { checkRelayState, SAML_BINDING, type SamlMessage } from './bindings/saml-parameters.js';
export {
  CLAIM,
  NAME_ID_FORMAT,
  MULTI_FACTOR_METHOD,
  PASSWORD_METHOD,
  singleClaim,
  type Claims,
  type ClaimsToIssue,
} from './claims.js';
export {
  MetadataError,
  ParameterError,
  quote,
  TokenError,
  type MetadataErrorReason,
  type TokenErrorReason,
  repeatedParameter,
} from './errors.js';
export { CLOCK_SKEW_MS, LIMITS } from './limits.js';
export { autoPostPage, type SignInResponse } from './messages/auto-post-page.js';
export {
  ACTION,
  messageUrl,
  readParameters,
  type WsFederationParameters,
} from './messages/parameters.js';
export {
  applicationSettingsOf,
  type ApplicationSettings,
} from './metadata/application-settings.js';
export { federationSettingsOf } from './metadata/federation-settings.js';
export {
  downloadMetadata,
  fetchMetadata,
  type FetchMetadataOptions,
} from './metadata/fetch-metadata.js';
export { readApplicationMetadata } from './metadata/read-application-metadata.js';
export { issuerForTenant, readMetadata, type Metadata } from './metadata/read-metadata.js';
export { readProviderMetadata, type ProviderMetadata } from './metadata/read-provider-metadata.js';
export { writeMetadata, type MetadataContent } from './metadata/write-metadata.js';
export type { Envelope } from './saml/envelope.js';
export { readReceivedMessage, verifyPostedMessage } from './saml/read-message.js';
export type * from './saml/received-messages.js';
export { SAML_STATUS, type SamlStatus } from './saml/status.js';
export {
  writeLogoutRequest,
  writeLogoutResponse,
  type LogoutSubject,
} from './saml/write-logout.js';
export { writeErrorResponse, writeResponse } from './saml/write-response.js';
export { isSecureUrl } from './secure-url.js';
export { selfCheckMetadata, selfCheckToken } from './self-check.js';
export { writeOwnMetadata } from './service-provider/own-metadata.js';
export { verifyLogoutRequest } from './service-provider/verify-logout.js';
export { postedResponse, verifyResponse } from './service-provider/verify-response.js';
export { signAuthnRequest, writeAuthnRequest } from './service-provider/write-authn-request.js';
export { parseCertificate, thumbprint } from './signature/certificate.js';
export type { SigningKey } from './signature/sign.js';
export { signRsaSha256 } from './signature/rsa.js';
export { issueBriefToken, verifyBriefToken } from './tokens/brief-token.js';
export { issueAssertion, issueToken } from './tokens/issue-token.js';
export { saysMultiFactor } from './tokens/multi-factor.js';
export { isLargeToken, LargeTokenBudget } from './tokens/large-token-budget.js';
export {
  DEFAULT_LIFETIME_MINUTES,
  type TokenContent,
  type TokenType,
} from './tokens/token-content.js';
export { verifyToken, type TokenExpectations, type VerifiedToken } from './tokens/verify-token.js';
export { decodeDocument, problemAroundXml } from './xml/decode.js';
