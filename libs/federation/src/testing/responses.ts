import { SignedXml } from 'xml-crypto';
import type { SigningKey } from '../index.js';
import { ALGORITHM } from '../signature/algorithms.js';
import { privateKeyPem } from './signing-key.js';
import { NOW } from './tokens.js';

/** What a service provider expects of the responses below, apart from their keys. */
export const ASKED = {
  issuer: 'https://provider.test',
  audience: 'urn:login',
  recipient: 'https://login.test/acs',
  inResponseTo: '_request',
  now: NOW,
};

const [AT, UNTIL] = [0, 300_000].map((ms) => new Date(NOW.getTime() + ms).toISOString());
const ISSUER = `<saml:Issuer>${ASKED.issuer}</saml:Issuer>`;
const SAML = 'xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"';

export const DS_SIGNATURE = /<ds:Signature[ >].*?<\/ds:Signature>/s;

export function assertionOf(nameId: string, id = '_assertion'): string {
  return [
    `<saml:Assertion ${SAML} ID="${id}" Version="2.0" IssueInstant="${AT}">${ISSUER}`,
    `<saml:Subject><saml:NameID>${nameId}</saml:NameID>`,
    '<saml:SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer">',
    `<saml:SubjectConfirmationData InResponseTo="_request" NotOnOrAfter="${UNTIL}" Recipient="${ASKED.recipient}"/>`,
    `</saml:SubjectConfirmation></saml:Subject><saml:Conditions NotOnOrAfter="${UNTIL}">`,
    `<saml:AudienceRestriction><saml:Audience>${ASKED.audience}</saml:Audience></saml:AudienceRestriction>`,
    '</saml:Conditions></saml:Assertion>',
  ].join('');
}

export function responseAround(content: string, id = '_response'): string {
  return [
    `<samlp:Response xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" ${SAML} ID="${id}" Version="2.0"`,
    ` IssueInstant="${AT}" Destination="${ASKED.recipient}" InResponseTo="_request">${ISSUER}`,
    '<samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Success"/></samlp:Status>',
    `${content}</samlp:Response>`,
  ].join('');
}

/** Signs the outermost element with xml-crypto, as another product would. */
export function signed(xml: string, key: SigningKey): string {
  const signer = new SignedXml({
    privateKey: privateKeyPem(key),
    signatureAlgorithm: ALGORITHM.rsaSha256,
    canonicalizationAlgorithm: ALGORITHM.exclusiveC14n,
  });
  const transforms = [ALGORITHM.enveloped, ALGORITHM.exclusiveC14n];
  signer.addReference({ xpath: '/*', digestAlgorithm: ALGORITHM.sha256, transforms });
  signer.computeSignature(xml, {
    prefix: 'ds',
    location: { reference: '/*/*[1]', action: 'after' },
  });
  return signer.getSignedXml();
}
