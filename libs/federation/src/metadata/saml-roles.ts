import type { Element } from '@xmldom/xmldom';
import { quote } from '../errors.js';
import { NS } from '../namespaces.js';
import { isSecureUrl } from '../secure-url.js';
import { select } from '../xml/reader.js';
import { malformed } from './read-metadata.js';

/** An entity may have roles of the same name for SAML 1.1. */
export function samlRoleOf(entity: Element, name: string): Element | undefined {
  return select(entity, NS.metadata, name).find((role) =>
    role.getAttribute('protocolSupportEnumeration')?.split(/\s+/).includes(NS.samlProtocol),
  );
}

export function endpointsOf(role: Element, service: string, binding: string): Element[] {
  return select(role, NS.metadata, service).filter(
    (endpoint) => endpoint.getAttribute('Binding')?.trim() === binding,
  );
}

export function secureLocationOf(endpoint: Element): string {
  const url = endpoint.getAttribute('Location')?.trim() ?? '';
  if (isSecureUrl(url)) return url;
  return malformed(
    `has the ${endpoint.localName} ${quote(url)}; it must be https, or http on loopback`,
  );
}

export function isTrue(element: Element, attribute: string): boolean {
  return /^\s*(true|1)\s*$/i.test(element.getAttribute(attribute) ?? '');
}
