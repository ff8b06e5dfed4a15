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
