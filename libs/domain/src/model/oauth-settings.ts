/** A delegated permission that an API offers. */
export interface PermissionScope {
  readonly id: string;
  readonly value: string;
  /** Who may consent to it. */
  readonly type: 'User' | 'Admin';
  readonly isEnabled: boolean;
  readonly adminConsentDisplayName?: string;
  readonly adminConsentDescription?: string;
  readonly userConsentDisplayName?: string;
  readonly userConsentDescription?: string;
}

/** A client that has some of an API's scopes without anyone's consent. */
export interface PreAuthorizedApplication {
  readonly appId: string;
  readonly delegatedPermissionIds: readonly string[];
}

export interface OptionalClaim {
  readonly name: string;
  readonly source?: string;
  readonly essential?: boolean;
  readonly additionalProperties?: readonly string[];
}

export interface OptionalClaims {
  readonly idToken?: readonly OptionalClaim[];
  readonly accessToken?: readonly OptionalClaim[];
  readonly saml2Token?: readonly OptionalClaim[];
}

/** How an application signs users in with OpenID Connect. Its `web` redirect URIs are `replyUrls`. */
export interface ClientSettings {
  readonly spaRedirectUris?: readonly string[];
  readonly publicClientRedirectUris?: readonly string[];
  /** Lets the application use the device code and password grants with no credential. */
  readonly isFallbackPublicClient?: boolean;
  readonly enableIdTokenIssuance?: boolean;
  readonly enableAccessTokenIssuance?: boolean;
  readonly backChannelLogoutUrl?: string;
}

/** What an application offers to clients as an API. */
export interface ApiSettings {
  readonly requestedAccessTokenVersion?: 1 | 2;
  readonly oauth2PermissionScopes?: readonly PermissionScope[];
  readonly preAuthorizedApplications?: readonly PreAuthorizedApplication[];
  /** A consent to one of these clients also takes this API on. */
  readonly knownClientApplications?: readonly string[];
}

export interface ClaimSettings {
  readonly optionalClaims?: OptionalClaims;
  /** `None`, or some of `SecurityGroup`, `DirectoryRole`, `ApplicationGroup` and `All`, joined by commas. */
  readonly groupMembershipClaims?: string;
}
