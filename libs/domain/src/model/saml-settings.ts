import type { KeyCredential, ServicePrincipal } from './applications.js';

export interface RequestSignatureVerification {
  readonly isSignedRequestRequired: boolean;
  readonly allowedWeakAlgorithms?: 'rsaSha1';
}

interface EncryptionSettings {
  /** The key, of usage `Encrypt`, to which SAML assertions are encrypted. */
  readonly tokenEncryptionKeyId?: string;
}

export interface ApplicationSamlSettings extends EncryptionSettings {
  readonly requestSignatureVerification?: RequestSignatureVerification;
  /** The numbers by which a request may name a reply URL. One counts only while its URL is registered. */
  readonly replyUrlIndexes?: readonly { readonly uri: string; readonly index: number }[];
  /** Where a response goes if its request names no reply URL. */
  readonly defaultRedirectUri?: string;
}

export interface PrincipalSamlSettings extends EncryptionSettings {
  /** The application's own start page, to which a launch leads. */
  readonly loginUrl?: string;
  readonly preferredSingleSignOnMode?: 'password' | 'saml' | 'notSupported' | 'oidc';
  readonly samlSingleSignOnSettings?: { readonly relayState?: string };
  /** The thumbprint of the token signing certificate that is in use. */
  readonly preferredTokenSigningKeyThumbprint?: string;
}

/** The half of a token signing certificate that holds its private key. */
export type TokenSigningKey = KeyCredential &
  Required<Pick<KeyCredential, 'thumbprint' | 'certificate' | 'sealedPrivateKey'>>;

type KeyHolder = Pick<ServicePrincipal, 'keyCredentials' | 'preferredTokenSigningKeyThumbprint'>;

export function tokenSigningKeysOf({ keyCredentials }: KeyHolder): TokenSigningKey[] {
  return keyCredentials.filter((key): key is TokenSigningKey => key.usage === 'Sign');
}

/** The key that the principal has chosen, whether or not it has expired. */
export function preferredSigningKeyOf(principal: KeyHolder): TokenSigningKey | undefined {
  const preferred = principal.preferredTokenSigningKeyThumbprint;
  return tokenSigningKeysOf(principal).find(({ thumbprint }) => thumbprint === preferred);
}

/** Whether the key is a certificate by which its holder proves who it is. */
export function isProvingCertificate(
  key: KeyCredential,
): key is KeyCredential & { readonly certificate: string } {
  return key.usage === 'Verify' && key.certificate !== undefined && key.thumbprint === undefined;
}

export function isInForce(
  { startDateTime, endDateTime }: Pick<KeyCredential, 'startDateTime' | 'endDateTime'>,
  now: number,
): boolean {
  return Date.parse(startDateTime) <= now && now < Date.parse(endDateTime);
}
