import { verifyQuerySignature, type RedirectMessage } from '../bindings/redirect.js';
import { quote, TokenError } from '../errors.js';
import { CLOCK_SKEW_MS } from '../limits.js';
import { NS } from '../namespaces.js';
import type { Trust } from '../signature/verify.js';
import { malformed, parseToken } from '../tokens/locate-assertion.js';
import { isNamed, select, textOf } from '../xml/reader.js';

const OLDEST_REQUEST_MS = 10 * 60_000;

export interface LogoutExpectations extends Trust {
  readonly issuer: string;
  /** The URL at which the request arrived. */
  readonly destination: string;
  readonly now: Date;
}

export interface ProviderLogout {
  readonly id: string;
  readonly nameId: string;
  /** Empty if every session of the user is meant. */
  readonly sessionIndexes: readonly string[];
}

/** Verifies a provider's request to end a session, or throws a `TokenError`. */
export function verifyLogoutRequest(
  { xml, signature }: RedirectMessage,
  expected: LogoutExpectations,
): ProviderLogout {
  verifyQuerySignature(signature, expected);
  const { root } = parseToken(xml);
  const texts = (namespace: string, name: string): string[] =>
    select(root, namespace, name).map(textOf);
  const id = root.getAttribute('ID') ?? '';
  const [nameId] = texts(NS.saml20, 'NameID');
  if (!isNamed(root, NS.samlProtocol, 'LogoutRequest') || !/^[\w.-]{1,256}$/.test(id) || !nameId) {
    throw malformed('is not a LogoutRequest with an ID and a NameID');
  }
  const issuer = texts(NS.saml20, 'Issuer').join().trim();
  if (issuer !== expected.issuer) {
    const message = `The request was issued by ${quote(issuer)}, not by ${quote(expected.issuer)}.`;
    throw new TokenError('issuer', message);
  }
  if (root.getAttribute('Destination') !== expected.destination) {
    throw new TokenError('audience', `The Destination must be ${quote(expected.destination)}.`);
  }
  const age = expected.now.getTime() - Date.parse(root.getAttribute('IssueInstant') ?? '');
  if (!(age > -CLOCK_SKEW_MS && age < OLDEST_REQUEST_MS)) {
    throw new TokenError('expired', 'The request was not issued just now. Check both clocks.');
  }
  return { id, nameId, sessionIndexes: texts(NS.samlProtocol, 'SessionIndex') };
}
