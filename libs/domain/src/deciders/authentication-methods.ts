import { event, type NewEvent } from '../events/event.js';
import {
  methodsOf,
  MOST_PASSKEYS,
  type AuthenticationMethod,
  type Authenticator,
  type Passkey,
  type RecoveryCodes,
} from '../model/authentication-methods.js';
import type { User } from '../model/people.js';
import { forbidden, invalid, notFound } from './refusal.js';

function removal(user: User, { id }: AuthenticationMethod): NewEvent {
  return event('AuthenticationMethodRemoved', user, { key: id });
}

/** A passkey joins the others. A method of any other kind replaces the one that the user had. */
export function decideAddMethod(user: User, item: AuthenticationMethod): NewEvent[] {
  const added = event('AuthenticationMethodAdded', user, { item });
  if (item.kind !== 'passkey') {
    return [...methodsOf(user, item.kind).map((old) => removal(user, old)), added];
  }
  const passkeys = methodsOf(user, 'passkey');
  if (passkeys.some(({ credentialId }) => credentialId === item.credentialId)) {
    throw invalid('This passkey is registered already.');
  }
  if (passkeys.length >= MOST_PASSKEYS) {
    throw invalid(`A user may have at most ${MOST_PASSKEYS} passkeys.`);
  }
  return [added];
}

/** Recovery codes go with the last second factor, which they stood in for. */
export function decideRemoveMethod(user: User, id: string): NewEvent[] {
  const method = user.authenticationMethods?.find((each) => each.id === id);
  if (!method) throw notFound(id);
  const [factor, another] = methodsOf(user, 'totp', 'passkey');
  const codes = factor === method && !another ? methodsOf(user, 'recovery-code') : [];
  return [method, ...codes].map((each) => removal(user, each));
}

/** Uses up one recovery code, or a pass that is usable once. A second use is refused. */
function decideSpendCode(user: User, digest: string): NewEvent[] {
  const [codes] = methodsOf(user, 'recovery-code');
  if (codes?.sealedDigests.includes(digest)) {
    const sealedDigests = codes.sealedDigests.filter((each) => each !== digest);
    return [event('AuthenticationMethodUsed', user, { item: { ...codes, sealedDigests } })];
  }
  const [pass] = methodsOf(user, 'access-pass');
  if (pass?.sealedDigest !== digest || !pass.isUsableOnce || pass.isUsed) throw forbidden();
  return [event('AuthenticationMethodUsed', user, { item: { ...pass, isUsed: true } })];
}

/** What login asks the directory to do to the methods of a user who is signing in. */
export interface OwnMethodChange {
  /** The methods that login saw when it judged that the user had proved enough. */
  readonly knownIds: readonly string[];
  readonly totp?: Omit<Authenticator, 'kind' | 'createdDateTime'>;
  readonly passkey?: Omit<Passkey, 'kind' | 'createdDateTime'>;
  readonly recoveryCodes?: Omit<RecoveryCodes, 'kind' | 'createdDateTime'>;
  readonly removedId?: string;
  readonly spentDigest?: string;
}

/** Login reads projections, so it is refused if the user has gained or lost a method since. */
export function decideOwnMethodChange(
  user: User,
  { knownIds, totp, passkey, recoveryCodes, removedId, spentDigest }: OwnMethodChange,
  createdDateTime: string,
): NewEvent[] {
  const held = user.authenticationMethods ?? [];
  if (held.length !== knownIds.length || !held.every(({ id }) => knownIds.includes(id))) {
    throw forbidden();
  }
  if (spentDigest) return decideSpendCode(user, spentDigest);
  if (removedId) return decideRemoveMethod(user, removedId);
  const added: (AuthenticationMethod | undefined)[] = [
    totp && { kind: 'totp', createdDateTime, ...totp },
    passkey && { kind: 'passkey', createdDateTime, ...passkey },
    recoveryCodes && { kind: 'recovery-code', createdDateTime, ...recoveryCodes },
  ];
  return added.flatMap((item) => (item ? decideAddMethod(user, item) : []));
}
