import { NAME_ID_FORMAT } from '../claims.js';
import { NS } from '../namespaces.js';
import { envelopedSignature, type Signer } from '../signature/sign.js';
import { element, type Xml } from '../xml/writer.js';
import {
  BEARER,
  claimsWithValues,
  validity,
  xmlId,
  type TokenContent,
  type WebSignOn,
} from './token-content.js';

const CONTEXT_CLASS = {
  password: 'urn:oasis:names:tc:SAML:2.0:ac:classes:Password',
  unspecified: 'urn:oasis:names:tc:SAML:2.0:ac:classes:unspecified',
};

const URI_NAME_FORMAT = 'urn:oasis:names:tc:SAML:2.0:attrname-format:uri';

/** How long the browser has to deliver the assertion. */
const DELIVERY_MS = 5 * 60_000;

// WIF throws on any SubjectConfirmationData.
const CONFIRMATION = element('SubjectConfirmation', { Method: BEARER.saml20 });

function confirmation({ issuedAt }: TokenContent, { recipient, inResponseTo }: WebSignOn): Xml {
  const data = element('SubjectConfirmationData', {
    InResponseTo: inResponseTo,
    NotOnOrAfter: new Date(issuedAt.getTime() + DELIVERY_MS).toISOString(),
    Recipient: recipient,
  });
  return element('SubjectConfirmation', { Method: BEARER.saml20 }, data);
}

function subject(token: TokenContent, signOn?: WebSignOn): Xml {
  const { nameId, nameIdFormat: Format = NAME_ID_FORMAT.persistent } = token;
  return element(
    'Subject',
    {},
    element('NameID', { Format, SPNameQualifier: signOn?.spNameQualifier }, nameId),
    signOn ? confirmation(token, signOn) : CONFIRMATION,
  );
}

function conditions(token: TokenContent, signOn?: WebSignOn): Xml {
  const audience = element('Audience', {}, token.audience);
  const alias = signOn?.audienceAlias && element('Audience', {}, signOn.audienceAlias);
  return element(
    'Conditions',
    validity(token),
    element('AudienceRestriction', {}, audience, alias),
  );
}

/** Shibboleth and pysaml2 know a `urn:oid:` name only together with its format. */
function attributeStatement({ claims }: TokenContent, signOn?: WebSignOn): Xml | undefined {
  const attributes = claimsWithValues(claims).map(([Name, values]) =>
    element(
      'Attribute',
      signOn && Name.startsWith('urn:') ? { Name, NameFormat: URI_NAME_FORMAT } : { Name },
      values.map((value) => element('AttributeValue', {}, value)),
    ),
  );
  return attributes.length > 0 ? element('AttributeStatement', {}, attributes) : undefined;
}

function authnStatement(token: TokenContent, signOn?: WebSignOn): Xml {
  const { authenticatedAt, authenticationMethod = 'password' } = token;
  const contextClass = signOn?.contextClass ?? CONTEXT_CLASS[authenticationMethod];
  return element(
    'AuthnStatement',
    { AuthnInstant: authenticatedAt.toISOString(), SessionIndex: signOn?.sessionIndex },
    element('AuthnContext', {}, element('AuthnContextClassRef', {}, contextClass)),
  );
}

/** Without a key the assertion is unsigned, for a response that is signed as a whole. */
export async function writeSaml20(
  token: TokenContent,
  key: Signer | undefined,
  signOn?: WebSignOn,
): Promise<Xml> {
  const ID = xmlId(token.id);
  const attributes = {
    xmlns: NS.saml20,
    ID,
    IssueInstant: token.issuedAt.toISOString(),
    Version: '2.0',
  };
  const issuer = element('Issuer', {}, token.issuer);
  const rest = [
    subject(token, signOn),
    conditions(token, signOn),
    attributeStatement(token, signOn),
    authnStatement(token, signOn),
  ];
  const unsigned = element('Assertion', attributes, issuer, rest);
  if (!key) return unsigned;
  const signature = await envelopedSignature(unsigned, ID, key, token.tenantId ?? token.issuer);
  return unsigned.with(signature, issuer);
}
