import type { Application, ServicePrincipal } from './applications.js';
import type { KeyCredential } from './credentials.js';
import { preferredSigningKeyOf, withoutSigningParts } from './key-credentials.js';

/** The alerts in deploy/prometheus/alerts.yml give the same notice. */
export const USUAL_NOTICE_DAYS = 30;

export const CREDENTIAL_KINDS = [
  'clientSecret',
  'clientCertificate',
  'symmetricKey',
  'encryptionCertificate',
  'signingCertificate',
  'providerCertificate',
] as const;
export type CredentialKind = (typeof CREDENTIAL_KINDS)[number];

export const CREDENTIAL_WORDS: Record<CredentialKind, string> = {
  clientSecret: 'Client secret',
  clientCertificate: 'Client certificate',
  symmetricKey: 'Symmetric key',
  encryptionCertificate: 'Encryption certificate',
  signingCertificate: 'Token signing certificate',
  providerCertificate: "Provider's certificate",
};

export interface DatedCredential {
  readonly id: string;
  readonly kind: CredentialKind;
  readonly displayName: string | null;
  readonly endsAt: number;
  /** When the last of the holder's credentials that can take its place ends, itself included. */
  readonly coveredUntil: number;
}

type Dated = Omit<DatedCredential, 'coveredUntil'>;

/** Any credential of the same kind can take the place of another. */
export function covered(credentials: readonly Dated[]): DatedCredential[] {
  const last = new Map<CredentialKind, number>();
  for (const { kind, endsAt } of credentials) last.set(kind, Math.max(endsAt, last.get(kind) ?? 0));
  return credentials.map((each) => ({ ...each, coveredUntil: last.get(each.kind) ?? each.endsAt }));
}

function kindOf({ type, usage }: KeyCredential): CredentialKind {
  if (type === 'Symmetric') return 'symmetricKey';
  return usage === 'Encrypt' ? 'encryptionCertificate' : 'clientCertificate';
}

/**
 * The credentials whose expiry would stop something. So a disabled principal has none, and of its
 * signing certificates only the one in use counts: a newer one does nothing until it is chosen.
 */
export function datedCredentialsOf(holder: Application | ServicePrincipal): DatedCredential[] {
  const isPrincipal = holder.objectType === 'servicePrincipal';
  if (isPrincipal && !holder.accountEnabled) return [];
  const signing = isPrincipal ? preferredSigningKeyOf(holder) : undefined;
  const all = withoutSigningParts([
    ...holder.passwordCredentials.map((each) => ({ ...each, kind: 'clientSecret' as const })),
    ...holder.keyCredentials.map((each) => ({ ...each, kind: kindOf(each) })),
  ]);
  return covered(
    [...all, ...(signing ? [{ ...signing, kind: 'signingCertificate' as const }] : [])].map(
      ({ keyId: id, kind, displayName = null, endDateTime }) => ({
        id,
        kind,
        displayName,
        endsAt: Date.parse(endDateTime),
      }),
    ),
  );
}
