import { withoutSigningParts, type AppRole, type RequiredResourceAccess } from '#domain';
import type {
  ApplicationResponse,
  CredentialResponse,
  KeyCredentialResponse,
  PasswordCredentialResponse,
  PermissionScopeResponse,
} from '#schema';
import type { Entry } from './kinds.js';

/** A client secret, which has no `type`, or a key. */
export type Credential = CredentialResponse &
  Partial<PasswordCredentialResponse & KeyCredentialResponse>;

/** An application or a service principal, as the directory API shows it. */
export interface Registered extends Entry {
  readonly displayName: string;
  readonly appId: string;
  readonly appRoles: readonly AppRole[];
  readonly passwordCredentials: readonly Credential[];
  readonly keyCredentials: readonly Credential[];
}

export interface ServicePrincipal extends Registered {
  readonly accountEnabled: boolean;
  readonly servicePrincipalNames: readonly string[];
  readonly replyUrls: readonly string[];
  /** A server of the first release leaves it out. */
  readonly oauth2PermissionScopes?: readonly PermissionScopeResponse[];
  readonly appOwnerOrganizationId: string | null;
  readonly tokenPolicy: {
    readonly nameId?: string | null;
    readonly claims?: object | null;
  } | null;
}

type LaterProperty =
  'spa' | 'publicClient' | 'isFallbackPublicClient' | 'optionalClaims' | 'groupMembershipClaims';

/** A server of the first release leaves out all that is optional here. */
export interface Application extends Registered, Partial<Pick<ApplicationResponse, LaterProperty>> {
  readonly identifierUris: readonly string[];
  readonly web: Pick<ApplicationResponse['web'], 'redirectUris' | 'logoutUrl'> &
    Partial<ApplicationResponse['web']>;
  readonly api?: Partial<ApplicationResponse['api']>;
  readonly requiredResourceAccess: readonly RequiredResourceAccess[];
}

export function credentialsOf({ passwordCredentials, keyCredentials }: Registered): Credential[] {
  return withoutSigningParts([...passwordCredentials, ...keyCredentials]);
}

export function credentialNoun({ type }: Pick<Credential, 'type'>): string {
  if (!type) return 'client secret';
  return type === 'Symmetric' ? 'symmetric key' : 'certificate';
}

/** The secret of a credential that was just generated. */
export function secretOf({ secretText, key }: Credential): string | undefined {
  return secretText ?? key ?? undefined;
}
