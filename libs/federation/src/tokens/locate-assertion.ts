import type { Element } from '@xmldom/xmldom';
import { TokenError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { NS } from '../namespaces.js';
import type { SignedElement } from '../signature/verify.js';
import { childElements, descendants, isNamed, parseXml, select, XmlError } from '../xml/reader.js';

const DECLARATION = /^<\?xml\s[^<>]*\?>/;

export function malformed(problem: string): TokenError {
  return new TokenError('malformed', `The token ${problem}.`);
}

function parse(document: string): { root: Element; everything: Element[] } {
  // Canonicalisation drops comments, so one can split a value without breaking the signature.
  if (document.includes('<!--')) throw malformed('holds a comment');
  if (document.includes('<?')) throw malformed('holds a processing instruction');
  try {
    const root = parseXml(document, LIMITS.tokenMarkup);
    return { root, everything: descendants(root) };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw new TokenError(error.reason, `The token ${error.message}.`);
  }
}

/** What stands where the envelope's one token belongs. */
function requestedTokens(root: Element): Element[] {
  if (root.localName === 'Assertion') return [root];
  const trust = root.namespaceURI;
  if (trust !== NS.trust2005 && trust !== NS.trust13) return [];
  const responses = isNamed(root, trust, 'RequestSecurityTokenResponseCollection')
    ? childElements(root)
    : [root];
  const [response, ...others] = responses;
  if (!response || others.length > 0) return [];
  if (!isNamed(response, trust, 'RequestSecurityTokenResponse')) return [];
  return select(response, trust, 'RequestedSecurityToken').flatMap(childElements);
}

/** A message from outside, with its elements by local name, in whatever namespace. */
export interface ParsedToken {
  readonly document: string;
  readonly root: Element;
  readonly named: (name: string) => Element[];
}

export function parseToken(text: string): ParsedToken {
  if (Buffer.byteLength(text) > LIMITS.wresultBytes) {
    throw new TokenError('too-large', `The token is over ${LIMITS.wresultBytes / 1024} KiB.`);
  }
  const document = text.trim().replace(DECLARATION, '');
  const { root, everything } = parse(document);
  const named = (name: string): Element[] => everything.filter((at) => at.localName === name);
  return { document, root, named };
}

export function soleAssertion({ named }: ParsedToken): Element {
  if (named('EncryptedData').length > 0) throw malformed('is encrypted, which is not supported');
  const [element, ...otherAssertions] = named('Assertion');
  if (!element) throw malformed('holds no SAML assertion');
  if (otherAssertions.length > 0) throw malformed('holds more than one assertion');
  return element;
}

/** Finds the one assertion in a `wresult`. Nothing in it is verified yet. */
export function locateAssertion(wresult: string): SignedElement {
  const parsed = parseToken(wresult);
  const { document, root, named } = parsed;
  const element = soleAssertion(parsed);
  const requested = requestedTokens(root);
  if (requested.length !== 1 || requested[0] !== element) {
    throw malformed('does not hold its assertion alone in one RequestedSecurityToken');
  }
  if (named('Signature').some((signature) => signature.parentNode !== element)) {
    throw malformed('has a signature that is not a child of its assertion');
  }

  if (element.namespaceURI === NS.saml20) return { document, element, idAttribute: 'ID' };
  if (element.namespaceURI === NS.saml11) return { document, element, idAttribute: 'AssertionID' };
  throw malformed('is neither SAML 1.1 nor SAML 2.0');
}
