import type { ApplicationDetails, PrincipalDetails } from './registration-details.js';
import type { ApplicationSamlSettings, PrincipalSamlSettings } from './saml-settings.js';
import type { Stored } from './stored.js';

interface Credential {
  readonly keyId: string;
  readonly displayName?: string;
  readonly customKeyIdentifier?: string;
  readonly startDateTime: string;
  readonly endDateTime: string;
}

export interface PasswordCredential extends Credential {
  readonly hint: string;
  readonly secretHash: string;
}

export interface KeyCredential extends Credential {
  readonly type: 'Symmetric' | 'AsymmetricX509Cert';
  readonly usage: 'Verify' | 'Encrypt' | 'Sign';
  /** The raw bytes of a symmetric key, sealed for the purpose `symmetric-key`. */
  readonly sealedKey?: string;
  /** DER in base64. */
  readonly certificate?: string;
  /** Only the two halves of a token signing certificate have this: its SHA-1, in upper-case hex. */
  readonly thumbprint?: string;
  /** The half of usage `Sign` has this: PKCS #8, sealed for the purpose `private-key`. */
  readonly sealedPrivateKey?: string;
}

/** Lets a workload prove that it is the application with a token from another issuer. */
export interface FederatedCredential {
  readonly id: string;
  readonly name: string;
  readonly issuer: string;
  readonly subject: string;
  /** There is exactly one. */
  readonly audiences: readonly string[];
  readonly description?: string;
}

/** The audience that Microsoft's tools ask other issuers for. */
export const TOKEN_EXCHANGE_AUDIENCE = 'api://AzureADTokenExchange';

export interface AppRole {
  readonly id: string;
  readonly allowedMemberTypes: readonly ('User' | 'Application')[];
  readonly displayName: string;
  readonly description?: string;
  readonly isEnabled: boolean;
  readonly value?: string;
}

/** The most that a token policy's `lifetimeMinutes` may be. */
export const LONGEST_TOKEN_MINUTES = 1440;

/** The values that a token policy chooses for a claim. The user gets all that apply to them. */
export interface ChosenValues {
  /** For every user. */
  readonly value?: string;
  /** By the id of a group that the user is in, directly or not. */
  readonly groups?: Readonly<Record<string, string>>;
  /** By the value of an app role that the user has. */
  readonly roles?: Readonly<Record<string, string>>;
}

/** One of `CLAIM_SOURCES`, or chosen values. */
export type ClaimMapping = string | ChosenValues;

export interface TokenPolicy {
  readonly tokenType?: 'saml20' | 'saml11';
  readonly lifetimeMinutes?: number;
  readonly groupClaims?: boolean;
  readonly previewClaims?: boolean;
  /** One of `CLAIM_SOURCES`. */
  readonly nameId?: string;
  /** By claim URI. */
  readonly claims?: Readonly<Record<string, ClaimMapping>>;
  /** What is signed in a SAML 2.0 response. Default: `both`. */
  readonly samlSigning?: 'both' | 'assertion' | 'response';
}

/** What applications and service principals both have. */
export interface Registration {
  readonly appId: string;
  readonly displayName: string;
  readonly description?: string;
  readonly notes?: string;
  readonly tags?: readonly string[];
  readonly homepage?: string;
  readonly logoutUrl?: string;
  /** An application's `identifierUris` are kept here too: both are realms and share one namespace. */
  readonly servicePrincipalNames: readonly string[];
  readonly replyUrls: readonly string[];
  readonly appRoles: readonly AppRole[];
  readonly passwordCredentials: readonly PasswordCredential[];
  readonly keyCredentials: readonly KeyCredential[];
}

export interface RequiredResourceAccess {
  readonly resourceAppId: string;
  readonly resourceAccess: readonly { readonly id: string; readonly type: string }[];
}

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

export interface Application
  extends
    Stored<'application'>,
    Registration,
    ClientSettings,
    ApiSettings,
    ClaimSettings,
    ApplicationSamlSettings,
    ApplicationDetails {
  /** The `digest` of its logo, which is the `Image` at `logoIdOf(id)`. */
  readonly logoDigest?: string;
  /** A key of the owner's choosing, which never changes once it is set. */
  readonly uniqueName?: string;
  readonly signInAudience: 'AzureADMyOrg' | 'AzureADMultipleOrgs';
  readonly requiredResourceAccess?: readonly RequiredResourceAccess[];
  /** Lets the principals of other tenants map claims, and the NameID, by their token policies. */
  readonly acceptMappedClaims?: boolean;
  readonly federatedIdentityCredentials?: readonly FederatedCredential[];
}

/** The redirect URIs of all of an application's platforms. */
export function redirectUrisOf(
  application: Pick<Application, 'replyUrls' | 'spaRedirectUris' | 'publicClientRedirectUris'>,
): string[] {
  const { replyUrls, spaRedirectUris = [], publicClientRedirectUris = [] } = application;
  return [...replyUrls, ...spaRedirectUris, ...publicClientRedirectUris];
}

export interface ServicePrincipal
  extends Stored<'servicePrincipal'>, Registration, PrincipalSamlSettings, PrincipalDetails {
  readonly accountEnabled: boolean;
  readonly appRoleAssignmentRequired: boolean;
  /** `Legacy` is stand-alone. `Application` adds its application's names, URLs, roles and secrets. */
  readonly servicePrincipalType: 'Application' | 'Legacy';
  /** The tenant that holds the application. Absent on stand-alone and built-in principals. */
  readonly appOwnerOrganizationId?: string;
  readonly tokenPolicy?: TokenPolicy;
  /** Its events skip the provisioning delay. */
  readonly delayExempt?: boolean;
}

export interface AppRoleAssignment extends Stored<'appRoleAssignment'> {
  readonly resourceId: string;
  readonly principalId: string;
  readonly principalType: 'User' | 'Group' | 'ServicePrincipal';
  readonly appRoleId: string;
}

/** The role to assign where a resource declares none. */
export const DEFAULT_APP_ROLE_ID = '00000000-0000-0000-0000-000000000000';

/** The user properties that a token policy may put in a claim or the NameID. */
export const CLAIM_SOURCES = [
  'id',
  'userPrincipalName',
  'displayName',
  'givenName',
  'surname',
  'mail',
  'mailNickname',
  'otherMails',
  'proxyAddresses',
  'businessPhones',
  'mobilePhone',
  'jobTitle',
  'department',
  'companyName',
  'officeLocation',
  'streetAddress',
  'city',
  'state',
  'postalCode',
  'country',
  'employeeId',
  'employeeType',
  'preferredLanguage',
  'usageLocation',
  'userType',
  'onPremisesImmutableId',
  'onPremisesDistinguishedName',
  'onPremisesSamAccountName',
] as const;
