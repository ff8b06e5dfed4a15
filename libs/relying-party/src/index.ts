export {
  ACTION,
  CLAIM,
  MetadataError,
  ParameterError,
  readParameters,
  singleClaim,
  thumbprint,
  TokenError,
  type Claims,
  type Metadata,
  type TokenErrorReason,
} from '#federation';
export {
  MultiTenantRelyingParty,
  tenantIdOf,
  type MultiTenantOptions,
  type TenantSignIn,
} from './multi-tenant-relying-party.js';
export { RelyingParty, type RelyingPartyOptions } from './relying-party.js';
export { MemoryReplayStore, type ReplayStore, type TokenUse } from './replay-store.js';
export type { SignIn, SignInOptions, SignOutOptions, TrustOptions } from './token-service.js';
