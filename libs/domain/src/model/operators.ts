import type { Stored } from './stored.js';

/** How events name whoever used the server's own operator token. */
export const OPERATOR = 'operator';

/**
 * A named operator token, in the system log. Its id is the actor that events name it by. It stays
 * once it is revoked, so that its name never means anyone else.
 */
export interface OperatorToken extends Stored<'operatorToken'> {
  readonly displayName: string;
  readonly secretHash?: string;
  readonly revokedDateTime?: string;
}

/** Only ASCII in one case, so that no two names look the same. */
export const OPERATOR_NAME = /^[a-z\d][a-z\d.-]{0,38}[a-z\d]$/;

export function operatorNamed(name: string): string {
  return `${OPERATOR}:${name}`;
}

/** The name of the token that an actor stands for, if it is a named operator token. */
export function operatorNameOf(actor: string): string | undefined {
  return actor.startsWith(`${OPERATOR}:`) ? actor.slice(OPERATOR.length + 1) : undefined;
}

/** A token says its own name, so that one read finds its hash. */
export function writeOperatorToken(name: string, secret: string): string {
  return `tnop_${name}_${secret}`;
}

export function nameInOperatorToken(token: string): string | undefined {
  return /^tnop_([a-z\d.-]{2,40})_/.exec(token)?.[1];
}
