import { NS } from '../namespaces.js';
import { envelopedSignature, type SigningKey } from '../signature/sign.js';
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

function issuerOf({ issuer }: Pick<Envelope, 'issuer'>): Xml {
  return element('Issuer', { xmlns: NS.saml20 }, issuer);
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
  return element(`samlp:${name}`, attributes, issuerOf(envelope), content);
}

/** A message that `writeEnvelope` has written, signed in a turn of `tenant`. */
export async function signEnvelope(
  unsigned: Xml,
  envelope: Pick<Envelope, 'id' | 'issuer'>,
  key: SigningKey,
  tenant: string,
): Promise<string> {
  const signature = await envelopedSignature(unsigned, xmlId(envelope.id), key, tenant);
  return unsigned.with(signature, issuerOf(envelope)).canonical;
}
