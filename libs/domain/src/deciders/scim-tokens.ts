import { event, type NewEvent } from '../events/event.js';
import { fold } from '../model/names.js';
import { MOST_SCIM_TOKENS, type ScimToken } from '../model/scim.js';
import { invalid, notFound, Refusal } from './refusal.js';

export type NewScimToken = Required<Pick<ScimToken, 'id' | 'displayName' | 'secretHash' | 'hint'>>;

/** `held` lists the tenant's tokens that are not revoked. */
export function decideCreateScimToken(
  held: readonly ScimToken[],
  { id, ...token }: NewScimToken,
): NewEvent[] {
  if (held.some(({ displayName }) => fold(displayName) === fold(token.displayName))) {
    throw new Refusal('conflict', `A SCIM token named '${token.displayName}' exists already.`);
  }
  if (held.length >= MOST_SCIM_TOKENS) {
    throw invalid(`A tenant may have ${MOST_SCIM_TOKENS} SCIM tokens. Revoke one first.`);
  }
  return [
    event('ScimTokenCreated', { objectType: 'scimToken', id }, { ...token, isRevoked: false }),
  ];
}

export function decideRevokeScimToken(token: ScimToken): NewEvent[] {
  if (token.isRevoked) throw notFound(token.id);
  return [event('ScimTokenRevoked', token, { isRevoked: true, secretHash: null })];
}
