import { NAME_ID_FORMAT } from '#federation';
import { generateSecret } from '#secrets';
import type { Identity } from '../../claims/identity.js';
import { nameIdOf } from '../../claims/saml-claims.js';

const { persistent, transient, emailAddress, unspecified } = NAME_ID_FORMAT;

export const NAME_ID_FORMATS: readonly string[] = Object.values(NAME_ID_FORMAT);

type Named = Pick<Identity, 'mapped' | 'pairwiseId' | 'mail' | 'userPrincipalName'>;

/** The user's NameID in the format that was asked for. The token policy's is used where it fits. */
export function nameIdIn(
  format: string | undefined,
  identity: Named,
): { nameId: string; nameIdFormat: string } {
  if (format === transient) return { nameId: generateSecret(), nameIdFormat: transient };
  const { nameId, nameIdFormat = persistent } = nameIdOf(identity);
  const isAddress = nameIdFormat === emailAddress;
  if (format === persistent) {
    return { nameId: isAddress ? identity.pairwiseId : nameId, nameIdFormat: persistent };
  }
  if (format === emailAddress && !isAddress) {
    return { nameId: identity.mail ?? identity.userPrincipalName, nameIdFormat: emailAddress };
  }
  if (identity.mapped.nameId || format === unspecified) return { nameId, nameIdFormat };
  return { nameId: identity.userPrincipalName, nameIdFormat: emailAddress };
}
