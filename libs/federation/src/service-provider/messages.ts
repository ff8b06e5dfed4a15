import { NAME_ID_FORMAT } from '../claims.js';
import { SAML_BINDING } from '../bindings/saml-parameters.js';
import { NS } from '../namespaces.js';
import { envelopedSignature, type SigningKey } from '../signature/sign.js';
import { xmlId } from '../tokens/token-content.js';
import { element, type Xml, type XmlAttributes, type XmlContent } from '../xml/writer.js';

export const STATUS = {
  success: 'urn:oasis:names:tc:SAML:2.0:status:Success',
  requester: 'urn:oasis:names:tc:SAML:2.0:status:Requester',
  unknownPrincipal: 'urn:oasis:names:tc:SAML:2.0:status:UnknownPrincipal',
};

/** How a provider named its user and their session. A logout must repeat it exactly. */
export interface ProviderSubject {
  readonly nameId: string;
  readonly format?: string;
  readonly nameQualifier?: string;
  readonly spNameQualifier?: string;
  readonly sessionIndex?: string;
}

/** What every message to a provider has. Its `ID` is `_` and the id. */
export interface MessageHead {
  readonly id: string;
  readonly issuer: string;
  readonly destination: string;
  readonly issuedAt: Date;
}

export interface AuthnRequestContent extends MessageHead {
  readonly replyUrl: string;
  readonly forcesSignIn: boolean;
  readonly contextClass?: string;
}

const SAML = { 'xmlns:saml': NS.saml20 };

function message(name: string, head: MessageHead, own: XmlAttributes, content: XmlContent): Xml {
  const attributes = {
    'xmlns:samlp': NS.samlProtocol,
    ID: xmlId(head.id),
    Version: '2.0',
    IssueInstant: head.issuedAt.toISOString(),
    Destination: head.destination,
    ...own,
  };
  return element(`samlp:${name}`, attributes, element('saml:Issuer', SAML, head.issuer), content);
}

function authnRequest(content: AuthnRequestContent, signature?: Xml): Xml {
  const { replyUrl, forcesSignIn, contextClass } = content;
  const attributes = {
    AssertionConsumerServiceURL: replyUrl,
    ProtocolBinding: SAML_BINDING.post,
    ForceAuthn: forcesSignIn ? 'true' : undefined,
  };
  const context = contextClass && element('saml:AuthnContextClassRef', SAML, contextClass);
  return message('AuthnRequest', content, attributes, [
    signature,
    element('samlp:NameIDPolicy', { Format: NAME_ID_FORMAT.persistent, AllowCreate: 'true' }),
    context && element('samlp:RequestedAuthnContext', { Comparison: 'exact' }, context),
  ]);
}

export function writeAuthnRequest(content: AuthnRequestContent): string {
  return authnRequest(content).wire;
}

/** For the POST binding. It is signed in a turn of `tenant`. */
export async function signAuthnRequest(
  content: AuthnRequestContent,
  key: SigningKey,
  tenant: string,
): Promise<string> {
  const signature = await envelopedSignature(authnRequest(content), xmlId(content.id), key, tenant);
  return authnRequest(content, signature).wire;
}

export function writeLogoutRequest(head: MessageHead, subject: ProviderSubject): string {
  const { nameId, format, nameQualifier, spNameQualifier, sessionIndex } = subject;
  const qualifiers = { NameQualifier: nameQualifier, SPNameQualifier: spNameQualifier };
  return message('LogoutRequest', head, {}, [
    element('saml:NameID', { ...SAML, Format: format, ...qualifiers }, nameId),
    sessionIndex && element('samlp:SessionIndex', {}, sessionIndex),
  ]).wire;
}

export function writeLogoutResponse(head: MessageHead, requestId: string, isDone: boolean): string {
  const detail = !isDone && element('samlp:StatusCode', { Value: STATUS.unknownPrincipal });
  const Value = isDone ? STATUS.success : STATUS.requester;
  const status = element('samlp:Status', {}, element('samlp:StatusCode', { Value }, detail));
  return message('LogoutResponse', head, { InResponseTo: requestId }, status).wire;
}
