import type { Element } from '@xmldom/xmldom';
import { quote } from '../errors.js';
import { NS } from '../namespaces.js';
import { childElements, select } from '../xml/reader.js';
import { attributeOf, childOf, flagOf, malformed, valueOf } from './read-values.js';
import type { ReceivedAuthnRequest, ReceivedLogoutRequest } from './received-messages.js';

const INDEX = 'AssertionConsumerServiceIndex';
const MOST_CLASSES = 20;

function indexOf(request: Element): number | undefined {
  const index = attributeOf(request, INDEX);
  if (index === undefined) return undefined;
  if (/^\d{1,5}$/.test(index)) return Number(index);
  throw malformed(`has ${quote(index)} in ${INDEX}, which takes a whole number`);
}

function classesIn(context: Element): string[] {
  const classes = select(context, NS.saml20, 'AuthnContextClassRef');
  if (classes.length > MOST_CLASSES) throw malformed(`asks for over ${MOST_CLASSES} contexts`);
  return classes.flatMap(({ textContent }) => valueOf('AuthnContextClassRef', textContent) ?? []);
}

function unsupportedIn(request: Element, context: Element | undefined): string | undefined {
  if (childOf(request, NS.saml20, 'Subject')) return 'Subject';
  const scoping = childOf(request, NS.samlProtocol, 'Scoping');
  if (scoping?.hasAttribute('ProxyCount') || (scoping && childElements(scoping).length > 0)) {
    return 'Scoping';
  }
  if ((attributeOf(context, 'Comparison') ?? 'exact') !== 'exact') {
    return 'A Comparison other than exact';
  }
  if (context && select(context, NS.saml20, 'AuthnContextDeclRef').length > 0) {
    return 'AuthnContextDeclRef';
  }
  const rival = ['AssertionConsumerServiceURL', 'ProtocolBinding'].find((name) =>
    attributeOf(request, name),
  );
  return rival && attributeOf(request, INDEX) && `${INDEX} beside ${rival}`;
}

/** The parts that only an AuthnRequest has. */
export function readAuthnRequest(
  request: Element,
): Omit<ReceivedAuthnRequest, keyof ReceivedLogoutRequest> {
  const policy = childOf(request, NS.samlProtocol, 'NameIDPolicy');
  const context = childOf(request, NS.samlProtocol, 'RequestedAuthnContext');
  const classes = context ? classesIn(context) : [];
  return {
    replyUrl: attributeOf(request, 'AssertionConsumerServiceURL'),
    replyUrlIndex: indexOf(request),
    protocolBinding: attributeOf(request, 'ProtocolBinding'),
    forceAuthn: flagOf(request, 'ForceAuthn'),
    isPassive: flagOf(request, 'IsPassive'),
    nameIdFormat: attributeOf(policy, 'Format'),
    spNameQualifier: attributeOf(policy, 'SPNameQualifier'),
    contextClasses: classes.length > 0 ? classes : undefined,
    unsupported: unsupportedIn(request, context),
  };
}
