import { event, type NewEvent } from '../events/event.js';
import { OPERATOR, operatorNamed, type OperatorToken } from '../model/operators.js';
import { invalid, Refusal } from './refusal.js';

/** Revoked tokens count, since they are kept. */
const MOST_OPERATOR_TOKENS = 1000;

export interface NewOperatorToken {
  readonly name: string;
  readonly secretHash: string;
}

/** A named token that could make another could act under any name that it liked. */
export function decideCreateOperatorToken(
  tokens: readonly OperatorToken[],
  { name, secretHash }: NewOperatorToken,
  actor: string,
): NewEvent[] {
  if (actor !== OPERATOR) {
    throw new Refusal('forbidden', "Only the server's own operator token can make a named one.");
  }
  const id = operatorNamed(name);
  const taken = tokens.find((token) => token.id === id);
  if (taken) {
    const state = taken.revokedDateTime ? 'has been revoked' : 'exists already';
    throw new Refusal('conflict', `The token ${name} ${state}, and a name is never used twice.`);
  }
  if (tokens.length >= MOST_OPERATOR_TOKENS) {
    throw invalid(
      `There can be at most ${MOST_OPERATOR_TOKENS} named tokens, revoked ones included.`,
    );
  }
  const subject = { objectType: 'operatorToken', id } as const;
  return [event('OperatorTokenCreated', subject, { displayName: name, secretHash })];
}

/** Any operator may revoke any named token, so that a leak never waits for the server's own token. */
export function decideRevokeOperatorToken(token: OperatorToken, time: string): NewEvent[] {
  if (token.revokedDateTime) return [];
  return [event('OperatorTokenRevoked', token, { secretHash: null, revokedDateTime: time })];
}
