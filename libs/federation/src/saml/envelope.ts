import { NS } from '../namespaces.js';
import { xmlId } from '../tokens/token-content.js';
import { element, type Xml, type XmlAttributes, type XmlContent } from '../xml/writer.js';

/** What every SAML protocol message has. */
export interface Envelope {
  /** The message's id is `_` and this. */
  readonly id: string;
  readonly issuer: string;
  readonly destination: string;
  readonly issuedAt: Date;
  readonly inResponseTo?: string;
  /** Those that only one kind of message has. */
  readonly attributes?: XmlAttributes;
}

export function writeEnvelope(name: string, envelope: Envelope, ...content: XmlContent[]): Xml {
  const attributes = {
    'xmlns:samlp': NS.samlProtocol,
    Destination: envelope.destination,
    ID: xmlId(envelope.id),
    InResponseTo: envelope.inResponseTo,
    IssueInstant: envelope.issuedAt.toISOString(),
    Version: '2.0',
    ...envelope.attributes,
  };
  const issuer = element('Issuer', { xmlns: NS.saml20 }, envelope.issuer);
  return element(`samlp:${name}`, attributes, issuer, content);
}
