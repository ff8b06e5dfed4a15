import type { FederatedCredential, KeyCredential, PasswordCredential } from './credentials.js';
import type { ApiSettings, ClaimSettings, ClientSettings } from './oauth-settings.js';
import type { ApplicationDetails, PrincipalDetails } from './registration-details.js';
import type { ApplicationSamlSettings, PrincipalSamlSettings } from './saml-settings.js';
import type { Stored } from './stored.js';
import type { TokenPolicy } from './token-policy.js';

export interface AppRole {
  readonly id: string;
  readonly allowedMemberTypes: readonly ('User' | 'Application')[];
  readonly displayName: string;
  readonly description?: string;
  readonly isEnabled: boolean;
  readonly value?: string;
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
