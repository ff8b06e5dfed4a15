import { NAME_ID_FORMAT } from '../claims.js';
import { NS } from '../namespaces.js';
import { envelopedSignature, type Signer } from '../signature/sign.js';
import { element, type Xml } from '../xml/writer.js';
import {
  BEARER,
  claimsWithValues,
  validity,
  WHOLE_URI_NAMESPACE,
  xmlId,
  type TokenContent,
} from './token-content.js';

const METHOD = {
  password: 'urn:oasis:names:tc:SAML:1.0:am:password',
  unspecified: 'urn:oasis:names:tc:SAML:1.0:am:unspecified',
};

const CONFIRMATION = element(
  'saml:SubjectConfirmation',
  {},
  element('saml:ConfirmationMethod', {}, BEARER.saml11),
);

function subjectOf({ nameId, nameIdFormat = NAME_ID_FORMAT.unspecified }: TokenContent): Xml {
  const name = element('saml:NameIdentifier', { Format: nameIdFormat }, nameId);
  return element('saml:Subject', {}, name, CONFIRMATION);
}

function conditions(token: TokenContent): Xml {
  const audience = element('saml:Audience', {}, token.audience);
  const restriction = element('saml:AudienceRestrictionCondition', {}, audience);
  return element('saml:Conditions', validity(token), restriction);
}

function attribute([uri, values]: [string, string[]]): Xml {
  const slash = uri.lastIndexOf('/');
  const splits = slash > 0 && slash < uri.length - 1;
  return element(
    'saml:Attribute',
    {
      AttributeName: splits ? uri.slice(slash + 1) : uri,
      AttributeNamespace: splits ? uri.slice(0, slash) : WHOLE_URI_NAMESPACE,
    },
    values.map((value) => element('saml:AttributeValue', {}, value)),
  );
}

export async function writeSaml11(token: TokenContent, key: Signer): Promise<Xml> {
  const id = xmlId(token.id);
  const attributes = {
    'xmlns:saml': NS.saml11,
    AssertionID: id,
    IssueInstant: token.issuedAt.toISOString(),
    Issuer: token.issuer,
    MajorVersion: '1',
    MinorVersion: '1',
  };
  const subject = subjectOf(token);
  const claims = claimsWithValues(token.claims).map(attribute);
  const authentication = {
    AuthenticationInstant: token.authenticatedAt.toISOString(),
    AuthenticationMethod: METHOD[token.authenticationMethod ?? 'password'],
  };
  const content = [
    conditions(token),
    claims.length > 0 && element('saml:AttributeStatement', {}, subject, claims),
    element('saml:AuthenticationStatement', authentication, subject),
  ];
  const unsigned = element('saml:Assertion', attributes, content);
  return unsigned.with(await envelopedSignature(unsigned, id, key, token.tenantId ?? token.issuer));
}
