import type { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { invalidParameter, type SamlMessage } from '../bindings/saml-parameters.js';
import { quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { NS } from '../namespaces.js';
import { verifySignature, type Trust } from '../signature/verify.js';
import { descendants, isNamed, parseXml, select, XmlError } from '../xml/reader.js';
import { readAuthnRequest } from './read-authn-request.js';
import { attributeOf, childOf, malformed, required, valueOf } from './read-values.js';
import type { ReceivedMessage } from './received-messages.js';
import { SAML_STATUS } from './status.js';

const KINDS = {
  SAMLRequest: ['AuthnRequest', 'LogoutRequest'],
  SAMLResponse: ['LogoutResponse'],
} as const;

function rootOf(xml: string): Element {
  const root = parseXml(xml, LIMITS.samlRequestMarkup);
  descendants(root);
  return root;
}

function messageIn(root: Element, parameter: SamlMessage['parameter']): ReceivedMessage {
  const expected: readonly ReceivedMessage['kind'][] = KINDS[parameter];
  const kind = expected.find((name) => isNamed(root, NS.samlProtocol, name));
  if (!kind)
    throw malformed(`holds ${quote(root.nodeName)}, which is no SAML 2.0 ${expected.join(' or ')}`);
  required('IssueInstant', attributeOf(root, 'IssueInstant'));
  const issuer = childOf(root, NS.saml20, 'Issuer')?.textContent ?? null;
  const common = {
    id: required('ID', attributeOf(root, 'ID')),
    version: required('Version', attributeOf(root, 'Version')),
    issuer: required('Issuer', valueOf('Issuer', issuer)),
    destination: attributeOf(root, 'Destination'),
    hasSignature: childOf(root, NS.signature, 'Signature') !== undefined,
  };
  if (kind === 'AuthnRequest') return { kind, ...common, ...readAuthnRequest(root) };
  if (kind === 'LogoutRequest') return { kind, ...common };
  const [status] = select(root, NS.samlProtocol, 'Status', 'StatusCode');
  const isSuccess = attributeOf(status, 'Value') === SAML_STATUS.success;
  return { kind, ...common, inResponseTo: attributeOf(root, 'InResponseTo'), isSuccess };
}

function reading<Result>(parameter: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof XmlError ? invalidParameter(parameter, error.message) : error;
  }
}

/** Reads what a service provider has sent, or throws a `ParameterError`. It checks no signature. */
export function readReceivedMessage({ parameter, xml }: SamlMessage): ReceivedMessage {
  return reading(parameter, () => messageIn(rootOf(xml), parameter));
}

/** Reads a posted message again, from only what its signature covers, or throws a `TokenError`. */
export function verifyPostedMessage(
  { parameter, xml }: SamlMessage,
  trust: Trust,
): { message: ReceivedMessage; signer: X509Certificate } {
  return reading(parameter, () => {
    const signed = { document: xml, element: rootOf(xml), idAttribute: 'ID' };
    const { canonical, certificate: signer } = verifySignature(signed, trust);
    return { message: messageIn(rootOf(canonical), parameter), signer };
  });
}
