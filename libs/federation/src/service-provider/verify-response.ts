import type { Element } from '@xmldom/xmldom';
import { base64Bytes, documentIn, oversizeParameter } from '../bindings/saml-parameters.js';
import { quote, TokenError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { NS } from '../namespaces.js';
import { SAML_STATUS } from '../saml/status.js';
import type { LogoutSubject } from '../saml/write-logout.js';
import { malformed, parseToken, soleAssertion } from '../tokens/locate-assertion.js';
import { BEARER } from '../tokens/token-content.js';
import {
  verifyAssertion,
  verifyEitherReading,
  type TokenExpectations,
  type VerifiedToken,
} from '../tokens/verify-token.js';
import { descendants, isNamed, select, textOf } from '../xml/reader.js';

export interface ResponseExpectations extends TokenExpectations {
  readonly issuer: string;
  /** The URL to which the response was posted. */
  readonly recipient: string;
  /** The id of the request that this browser sent. */
  readonly inResponseTo: string;
}

export interface VerifiedResponse extends VerifiedToken {
  readonly subject: LogoutSubject;
}

/** The document in a posted `SAMLResponse`. The binding has no compression, so nothing is inflated. */
export function postedResponse(value: string): string {
  const name = 'SAMLResponse';
  if (value.length > 2 * LIMITS.wresultBytes) throw oversizeParameter(name, LIMITS.wresultBytes);
  return documentIn(name, base64Bytes(name, value));
}

function checkStatus(response: Element): void {
  const [code, ...others] = select(response, NS.samlProtocol, 'Status', 'StatusCode');
  if (!code || others.length > 0) throw malformed('must have exactly one Status');
  if (code.getAttribute('Value') === SAML_STATUS.success) return;
  // Anyone can post this, so only a single word of it is repeated.
  const detail = descendants(code).at(-1)?.getAttribute('Value') ?? '';
  const status = /:(\w{1,40})$/.exec(detail)?.[1] ?? 'unknown';
  throw new TokenError('unsigned', `The provider refused the sign-in, with the status ${status}.`);
}

function requireAttribute(element: Element, name: string, wanted: string): void {
  const actual = element.getAttribute(name);
  if (actual === wanted) return;
  if (name === 'InResponseTo') {
    const message = `The ${element.localName} does not answer this sign-in's request (InResponseTo).`;
    throw new TokenError('unsolicited', message);
  }
  const message = `The ${name} is ${actual ? quote(actual) : 'missing'}. It must be ${quote(wanted)}.`;
  throw new TokenError('audience', message);
}

/** Unless the response is signed too, these only catch mistakes. The assertion repeats them. */
function checkEnvelope(response: Element, isSigned: boolean, expected: ResponseExpectations): void {
  if (isSigned || response.hasAttribute('Destination')) {
    requireAttribute(response, 'Destination', expected.recipient);
  }
  requireAttribute(response, 'InResponseTo', expected.inResponseTo);
  for (const issuer of select(response, NS.saml20, 'Issuer').map((each) => textOf(each).trim())) {
    if (issuer === expected.issuer) continue;
    const message = `The response was issued by ${quote(issuer)}, not by ${quote(expected.issuer)}.`;
    throw new TokenError('issuer', message);
  }
}

/** It is the same confirmation whose time `readAssertion` has read. */
function checkConfirmation(assertion: Element, expected: ResponseExpectations): void {
  const bearer = select(assertion, NS.saml20, 'Subject', 'SubjectConfirmation').find(
    (each) => each.getAttribute('Method') === BEARER.saml20,
  );
  const [data] = bearer ? select(bearer, NS.saml20, 'SubjectConfirmationData') : [];
  if (!data?.hasAttribute('NotOnOrAfter')) {
    throw malformed('has no SubjectConfirmationData with a NotOnOrAfter');
  }
  requireAttribute(data, 'Recipient', expected.recipient);
  requireAttribute(data, 'InResponseTo', expected.inResponseTo);
}

function subjectOf(assertion: Element): LogoutSubject {
  const [name] = select(assertion, NS.saml20, 'Subject', 'NameID');
  if (!name || !textOf(name).trim()) throw malformed('has no NameID');
  const [statement] = select(assertion, NS.saml20, 'AuthnStatement');
  return {
    nameId: textOf(name),
    nameIdFormat: name.getAttribute('Format') ?? undefined,
    nameQualifier: name.getAttribute('NameQualifier') ?? undefined,
    spNameQualifier: name.getAttribute('SPNameQualifier') ?? undefined,
    sessionIndex: statement?.getAttribute('SessionIndex') ?? undefined,
  };
}

/**
 * Verifies a SAML 2.0 response, or throws a `TokenError`. The assertion must be signed, and a
 * signature on the response must hold too. The caller must still check that it is used once.
 */
export function verifyResponse(xml: string, expected: ResponseExpectations): VerifiedResponse {
  const parsed = parseToken(xml);
  const { document, root, named } = parsed;
  if (!isNamed(root, NS.samlProtocol, 'Response') || root.getAttribute('Version') !== '2.0') {
    throw malformed('is not a SAML 2.0 response');
  }
  if (named('Response').length > 1) throw malformed('holds more than one response');
  checkStatus(root);
  const element = soleAssertion(parsed);
  if (element.parentNode !== root || element.namespaceURI !== NS.saml20) {
    throw malformed('does not hold a SAML 2.0 assertion directly in its response');
  }
  const signed = named('Signature').map(({ parentNode }) => parentNode);
  if (signed.some((parent) => parent !== root && parent !== element)) {
    throw malformed('has a signature that is a child of neither its response nor its assertion');
  }
  const verified = verifyAssertion({ document, element, idAttribute: 'ID' }, expected);
  const isSigned = signed.includes(root);
  if (isSigned) verifyEitherReading({ document, element: root, idAttribute: 'ID' }, expected);
  checkEnvelope(root, isSigned, expected);
  checkConfirmation(verified.element, expected);
  return { ...verified.token, subject: subjectOf(verified.element) };
}
