import type { ServicePrincipal } from './applications.js';
import type { KeyCredential } from './credentials.js';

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

interface Labelled {
  readonly usage?: string;
  readonly customKeyIdentifier?: string | null;
}

/** Leaves out the three parts of each token signing certificate, which share its thumbprint. */
export function withoutSigningParts<Credential extends Labelled>(
  all: readonly Credential[],
): Credential[] {
  const signing = all.filter(({ usage }) => usage === 'Sign').map((key) => key.customKeyIdentifier);
  return all.filter(({ customKeyIdentifier }) => !signing.includes(customKeyIdentifier));
}
