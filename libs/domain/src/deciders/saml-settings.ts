import type { Application, ServicePrincipal } from '../model/applications.js';
import { preferredSigningKeyOf } from '../model/key-credentials.js';
import type { Patch } from '../model/objects.js';
import type { ApplicationSamlSettings, PrincipalSamlSettings } from '../model/saml-settings.js';
import { invalid } from './refusal.js';
import { checkDistinct, type Lists } from './registrations.js';

type Keys = Pick<Lists, 'keyCredentials'>;

/** A choice of key may outlive the key, so that a key can always be revoked. Sign-in then fails. */
export function checkEncryptionKey(
  held: Keys & Pick<Application, 'tokenEncryptionKeyId'>,
  wanted: Keys & Patch<Pick<Application, 'tokenEncryptionKeyId'>>,
): void {
  const id = wanted.tokenEncryptionKeyId;
  if (!id || id === held.tokenEncryptionKeyId) return;
  const keys = wanted.keyCredentials ?? held.keyCredentials ?? [];
  if (keys.some(({ keyId, usage }) => keyId === id && usage === 'Encrypt')) return;
  throw invalid(
    "Property 'tokenEncryptionKeyId' must be the keyId of one of the object's keyCredentials whose usage is Encrypt.",
  );
}

export function checkPreferredSigningKey(
  held: Keys & PrincipalSamlSettings,
  wanted: Keys & Patch<PrincipalSamlSettings>,
): void {
  const { preferredTokenSigningKeyThumbprint } = wanted;
  if (!preferredTokenSigningKeyThumbprint) return;
  if (preferredTokenSigningKeyThumbprint === held.preferredTokenSigningKeyThumbprint) return;
  const keyCredentials = wanted.keyCredentials ?? held.keyCredentials ?? [];
  if (preferredSigningKeyOf({ keyCredentials, preferredTokenSigningKeyThumbprint })) return;
  throw invalid(
    "Property 'preferredTokenSigningKeyThumbprint' must be the thumbprint of a certificate that addTokenSigningCertificate has made for this service principal.",
  );
}

export function checkReplyUrlIndexes({ replyUrlIndexes }: Patch<ApplicationSamlSettings>): void {
  const indexes = (replyUrlIndexes ?? []).map(({ index }) => String(index));
  checkDistinct('web.redirectUriSettings', indexes);
}

/** A token signing certificate is two keys and a password. When either key goes, they all go. */
export function withWholeCertificates(principal: ServicePrincipal, lists: Lists): Lists {
  const { keyCredentials: keys, passwordCredentials = principal.passwordCredentials } = lists;
  if (!keys) return lists;
  const removed = principal.keyCredentials.filter(
    ({ keyId, thumbprint }) => thumbprint && !keys.some((key) => key.keyId === keyId),
  );
  if (removed.length === 0) return lists;
  const parts = principal.keyCredentials.filter(({ thumbprint }) =>
    removed.some((key) => key.thumbprint === thumbprint),
  );
  const stays = ({ keyId }: { keyId: string }): boolean =>
    !parts.some((part) => part.keyId === keyId);
  return {
    ...lists,
    keyCredentials: keys.filter(stays),
    passwordCredentials: passwordCredentials.filter(stays),
  };
}

type Verification = Pick<ApplicationSamlSettings, 'requestSignatureVerification'>;

/** The part of a change that demands more of requests, as both the old and the new value allow. */
export function stricterVerificationIn(
  { requestSignatureVerification: held }: Verification,
  { requestSignatureVerification: wanted }: Patch<Verification>,
): Verification {
  if (!wanted?.isSignedRequestRequired) return {};
  const isStricter =
    !held?.isSignedRequestRequired || (held.allowedWeakAlgorithms && !wanted.allowedWeakAlgorithms);
  return isStricter ? { requestSignatureVerification: wanted } : {};
}
