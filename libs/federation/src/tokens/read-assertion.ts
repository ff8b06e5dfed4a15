import type { Element } from '@xmldom/xmldom';
import type { Claims } from '../claims.js';
import { quote, TokenError } from '../errors.js';
import { NS } from '../namespaces.js';
import { childElements, isNamed, select, textOf } from '../xml/reader.js';
import { BEARER, WHOLE_URI_NAMESPACE, type TokenType } from './token-content.js';

export interface Assertion {
  readonly tokenType: TokenType;
  readonly id: string;
  readonly issuer: string;
  readonly issuedAt: Date;
  readonly notBefore: Date | undefined;
  readonly expiresAt: Date;
  /** The recipient must be among the audiences of every restriction. */
  readonly audienceRestrictions: readonly (readonly string[])[];
  /** AD FS sends none unless a claim rule makes one. */
  readonly nameId: string | undefined;
  readonly nameIdFormat: string | undefined;
  readonly authenticatedAt: Date | undefined;
  /** SAML 1.1's `AuthenticationMethod`, or SAML 2.0's `AuthnContextClassRef`. */
  readonly authenticationMethod: string | undefined;
  readonly claims: Claims;
}

const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/;

function malformed(problem: string): never {
  throw new TokenError('malformed', `The assertion ${problem}.`);
}

function attribute(element: Element, name: string): string {
  return element.getAttribute(name) || malformed(`has no ${name} on its ${element.localName}`);
}

function soleChild(parent: Element, namespace: string, name: string): Element {
  const [child, ...others] = select(parent, namespace, name);
  return child && others.length === 0 ? child : malformed(`must have exactly one ${name}`);
}

function instant(element: Element, name: string): Date {
  const text = attribute(element, name);
  const match = INSTANT.exec(text);
  // SAML times are UTC, where JavaScript would read one with no zone as local.
  const date = new Date(match?.[1] ? text : `${text}Z`);
  return match && !Number.isNaN(date.getTime()) ? date : malformed(`has an unreadable ${name}`);
}

function optionalInstant(element: Element | undefined, name: string): Date | undefined {
  return element?.hasAttribute(name) ? instant(element, name) : undefined;
}

function readConditions(
  assertion: Element,
  namespace: string,
  restriction: string,
  oneTimeUse: string,
): Pick<Assertion, 'notBefore' | 'expiresAt' | 'audienceRestrictions'> {
  const conditions = soleChild(assertion, namespace, 'Conditions');
  // SAML makes an assertion void for a recipient that does not understand one of its conditions.
  const unknown = childElements(conditions).find(
    (child) => !isNamed(child, namespace, restriction) && !isNamed(child, namespace, oneTimeUse),
  );
  if (unknown) malformed(`has the unsupported condition ${quote(unknown.tagName)}`);
  return {
    notBefore: optionalInstant(conditions, 'NotBefore'),
    expiresAt: instant(conditions, 'NotOnOrAfter'),
    audienceRestrictions: select(conditions, namespace, restriction).map((element) =>
      select(element, namespace, 'Audience').map((audience) => textOf(audience).trim()),
    ),
  };
}

function readClaims(assertion: Element, namespace: string, uriOf: (at: Element) => string): Claims {
  const claims = new Map<string, string[]>();
  for (const element of select(assertion, namespace, 'AttributeStatement', 'Attribute')) {
    const uri = uriOf(element);
    const values = select(element, namespace, 'AttributeValue').map(textOf);
    claims.set(uri, [...(claims.get(uri) ?? []), ...values]);
  }
  return Object.fromEntries(claims);
}

function readName(names: readonly Element[]): Pick<Assertion, 'nameId' | 'nameIdFormat'> {
  if (new Set(names.map(textOf)).size > 1) malformed('names more than one subject');
  const [name] = names;
  return { nameId: name && textOf(name), nameIdFormat: name?.getAttribute('Format') ?? undefined };
}

function readSaml20(assertion: Element): Assertion {
  if (assertion.getAttribute('Version') !== '2.0') malformed('is not of version 2.0');
  const subject = soleChild(assertion, NS.saml20, 'Subject');
  const bearer =
    select(subject, NS.saml20, 'SubjectConfirmation').find(
      (confirmation) => confirmation.getAttribute('Method') === BEARER.saml20,
    ) ?? malformed('is not a bearer token');
  const [confirmationData] = select(bearer, NS.saml20, 'SubjectConfirmationData');
  const deliverBy = optionalInstant(confirmationData, 'NotOnOrAfter');
  const conditions = readConditions(assertion, NS.saml20, 'AudienceRestriction', 'OneTimeUse');
  const [authentication] = select(assertion, NS.saml20, 'AuthnStatement');
  const [contextClass] = authentication
    ? select(authentication, NS.saml20, 'AuthnContext', 'AuthnContextClassRef')
    : [];
  return {
    tokenType: 'saml20',
    id: attribute(assertion, 'ID'),
    issuer: textOf(soleChild(assertion, NS.saml20, 'Issuer')).trim(),
    issuedAt: instant(assertion, 'IssueInstant'),
    ...conditions,
    expiresAt: deliverBy && deliverBy < conditions.expiresAt ? deliverBy : conditions.expiresAt,
    ...readName(select(subject, NS.saml20, 'NameID')),
    authenticatedAt: optionalInstant(authentication, 'AuthnInstant'),
    authenticationMethod: contextClass && textOf(contextClass).trim(),
    claims: readClaims(assertion, NS.saml20, (element) => attribute(element, 'Name')),
  };
}

function saml11ClaimUri(element: Element): string {
  const name = attribute(element, 'AttributeName');
  const namespace = element.getAttribute('AttributeNamespace');
  return !namespace || namespace === WHOLE_URI_NAMESPACE ? name : `${namespace}/${name}`;
}

function readSaml11(assertion: Element): Assertion {
  if (assertion.getAttribute('MajorVersion') !== '1') malformed('is not of version 1.1');
  const subjects = childElements(assertion).flatMap((at) => select(at, NS.saml11, 'Subject'));
  const methods = subjects.flatMap((subject) =>
    select(subject, NS.saml11, 'SubjectConfirmation', 'ConfirmationMethod'),
  );
  if (!methods.some((method) => textOf(method).trim() === BEARER.saml11)) {
    malformed('is not a bearer token');
  }
  const [authentication] = select(assertion, NS.saml11, 'AuthenticationStatement');
  return {
    tokenType: 'saml11',
    id: attribute(assertion, 'AssertionID'),
    issuer: attribute(assertion, 'Issuer'),
    issuedAt: instant(assertion, 'IssueInstant'),
    ...readConditions(assertion, NS.saml11, 'AudienceRestrictionCondition', 'DoNotCacheCondition'),
    ...readName(subjects.flatMap((subject) => select(subject, NS.saml11, 'NameIdentifier'))),
    authenticatedAt: optionalInstant(authentication, 'AuthenticationInstant'),
    authenticationMethod: authentication?.getAttribute('AuthenticationMethod') ?? undefined,
    claims: readClaims(assertion, NS.saml11, saml11ClaimUri),
  };
}

export function readAssertion(element: Element): Assertion {
  if (isNamed(element, NS.saml20, 'Assertion')) return readSaml20(element);
  if (isNamed(element, NS.saml11, 'Assertion')) return readSaml11(element);
  return malformed('is not what the signature covers');
}
