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
