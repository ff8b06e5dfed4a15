export const FEDERATION_PROTOCOLS = ['wsFed', 'saml', 'oidc'] as const;
export type FederationProtocol = (typeof FEDERATION_PROTOCOLS)[number];

export const MFA_BEHAVIORS = [
  'acceptIfMfaDoneByFederatedIdp',
  'enforceMfaByFederatedIdp',
  'rejectMfaByFederatedIdp',
] as const;

/** The settings of a provider that signs XML, which is one of WS-Federation or SAML. */
export interface XmlProviderSettings {
  readonly passiveSignInUri?: string;
  readonly signOutUri?: string;
  /** Certificates are DER in base64. */
  readonly signingCertificate?: string;
  readonly nextSigningCertificate?: string;
  readonly additionalSigningCertificates?: readonly string[];
  /** The certificates that are published here take the place of those above. */
  readonly metadataUri?: string;
  /** Defaults to `DEFAULT_FEDERATION_AUDIENCE`. */
  readonly audience?: string;
  readonly allowSha1?: boolean;
  /** This and the next are for SAML. Defaults to `post`. */
  readonly requestBinding?: 'post' | 'redirect';
  readonly isSignedAuthenticationRequestRequired?: boolean;
}

export interface OidcProviderSettings {
  readonly clientId?: string;
  readonly sealedClientSecret?: string;
  /** Defaults to `sub`. */
  readonly subjectClaim?: 'sub' | 'oid';
}

/** A domain's own provider. `checkFederation` says which settings each protocol needs. */
export interface Federation extends XmlProviderSettings, OidcProviderSettings {
  readonly id: string;
  readonly displayName?: string;
  readonly preferredAuthenticationProtocol: FederationProtocol;
  readonly issuerUri: string;
  readonly metadataExchangeUri?: string;
  readonly activeSignInUri?: string;
  readonly passwordResetUri?: string;
  readonly promptLoginBehavior?: string;
  /** Whose second factor counts. By default the provider's does, and Tenantry asks if it had none. */
  readonly federatedIdpMfaBehavior?: (typeof MFA_BEHAVIORS)[number];
  /** The provider's own name for multi-factor sign-in, if that is not Microsoft's. */
  readonly multiFactorContext?: string;
  /** A user whom the directory does not have is created when they first sign in. */
  readonly createUsers?: boolean;
  /** Nobody is created once the domain has this many users. */
  readonly userCreationLimit?: number;
}

export const DEFAULT_FEDERATION_AUDIENCE = 'urn:federation:MicrosoftOnline';
export const DEFAULT_USER_CREATION_LIMIT = 10_000;

/** Where a provider meets login. `root` is the federated domain. */
export const PROVIDER_PATHS = {
  samlResponse: '/login.srf',
  samlMetadata: (root: string): string => `/login/saml/metadata/${root}`,
  samlLogout: (root: string): string => `/login/saml/logout/${root}`,
  oidcCallback: (root: string): string => `/login/oidc/callback/${root}`,
  oidcSignedOut: '/login/oidc/signed-out',
};

export interface FirstSignIn {
  readonly root: string;
  readonly issuerUri: string;
  readonly onPremisesImmutableId: string;
  readonly userPrincipalName: string;
  readonly displayName?: string;
  readonly givenName?: string;
  readonly surname?: string;
}

/** The certificates that an administrator has set. */
export function certificatesOf(settings: XmlProviderSettings): string[] {
  const { signingCertificate, nextSigningCertificate, additionalSigningCertificates } = settings;
  return [signingCertificate, nextSigningCertificate, additionalSigningCertificates].flatMap(
    (text) => text ?? [],
  );
}
