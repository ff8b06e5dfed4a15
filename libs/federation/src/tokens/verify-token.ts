import type { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { quote, TokenError } from '../errors.js';
import { CLOCK_SKEW_MS, LIMITS } from '../limits.js';
import {
  verifySignature,
  type SignedElement,
  type Trust,
  type VerifiedContent,
} from '../signature/verify.js';
import { parseXml, XmlError } from '../xml/reader.js';
import { locateAssertion } from './locate-assertion.js';
import { readAssertion, type Assertion } from './read-assertion.js';

export interface TokenExpectations extends Trust {
  readonly issuer: string | ((issuer: string) => boolean);
  readonly audience: string | ((audience: string, issuer: string) => boolean);
  readonly now: Date;
}

export interface VerifiedToken extends Omit<Assertion, 'audienceRestrictions'> {
  /** The audience that matched. */
  readonly audience: string;
  /** `expiresAt` plus the clock skew: keep the record of one-time use until then. */
  readonly acceptedUntil: Date;
  /** The pinned certificate that signed it. */
  readonly certificate: X509Certificate;
}

// A start tag, and the text between it and an end tag.
const LEAF = /(<[^/<>][^<>]*(?<!\/)>)([^<]*)(?=<\/)/g;

/**
 * AD FS digests a value's CR as `&#xD;` but sends it raw, and a parser drops that. A raw CR may
 * also come from a form rewriting LF, so the standard reading goes first. Either way, what is
 * returned is exactly what was signed.
 */
export function verifyEitherReading(signed: SignedElement, trust: Trust): VerifiedContent {
  try {
    return verifySignature(signed, trust);
  } catch (error) {
    const altered = error instanceof TokenError && error.reason === 'altered';
    if (!altered || !signed.document.includes('\r')) throw error;
    const document = signed.document.replace(
      LEAF,
      (_leaf, tag: string, text: string) => tag + text.replaceAll('\r', '&#xD;'),
    );
    return verifySignature({ ...signed, document }, trust);
  }
}

function parseSigned(canonical: string): Element {
  try {
    // Canonical form spells each empty element with two tags, and repeats namespace declarations.
    return parseXml(canonical, 4 * LIMITS.tokenMarkup);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw new TokenError(error.reason, `The signed assertion ${error.message}.`);
  }
}

function checkIssuer({ issuer }: Assertion, expected: TokenExpectations['issuer']): void {
  if (typeof expected === 'string' ? issuer === expected : expected(issuer)) return;
  const wanted = typeof expected === 'string' ? quote(expected) : 'a trusted issuer';
  throw new TokenError('issuer', `The token was issued by ${quote(issuer)}, not by ${wanted}.`);
}

function matchAudience(assertion: Assertion, expected: TokenExpectations['audience']): string {
  const { audienceRestrictions: restrictions, issuer } = assertion;
  const [audiences = []] = restrictions;
  const match = audiences.find(
    (audience) =>
      (typeof expected === 'string' ? audience === expected : expected(audience, issuer)) &&
      restrictions.every((restriction) => restriction.includes(audience)),
  );
  if (match !== undefined) return match;
  const actual = audiences.length > 0 ? quote(restrictions.flat().join(', ')) : 'no audience';
  const wanted = typeof expected === 'string' ? quote(expected) : 'this application';
  throw new TokenError('audience', `The token is for ${actual}, not for ${wanted}.`);
}

function checkTimes({ notBefore, issuedAt, expiresAt }: Assertion, now: Date): Date {
  if (Number.isNaN(now.getTime())) throw new RangeError('The current time is not a valid date.');
  const start = notBefore ?? issuedAt;
  if (now.getTime() < start.getTime() - CLOCK_SKEW_MS) {
    const message = `The token is not valid until ${start.toISOString()}. Check both clocks.`;
    throw new TokenError('not-yet-valid', message);
  }
  const acceptedUntil = new Date(expiresAt.getTime() + CLOCK_SKEW_MS);
  if (now >= acceptedUntil) {
    throw new TokenError('expired', `The token expired at ${expiresAt.toISOString()}.`);
  }
  return acceptedUntil;
}

/** `element` is the assertion as its signature covers it, for whatever else is to be read. */
export function verifyAssertion(
  signed: SignedElement,
  expected: TokenExpectations,
): { token: VerifiedToken; element: Element } {
  const { canonical, certificate } = verifyEitherReading(signed, expected);
  const element = parseSigned(canonical);
  const assertion = readAssertion(element);
  checkIssuer(assertion, expected.issuer);
  const audience = matchAudience(assertion, expected.audience);
  const acceptedUntil = checkTimes(assertion, expected.now);
  const { audienceRestrictions, ...content } = assertion;
  return { token: { ...content, audience, acceptedUntil, certificate }, element };
}

/**
 * Verifies a `wresult` or a bare assertion, or throws a `TokenError`. The caller must still check
 * that the token is used once, and that this browser began the sign-in.
 */
export function verifyToken(wresult: string, expected: TokenExpectations): VerifiedToken {
  return verifyAssertion(locateAssertion(wresult), expected).token;
}
