import type { ClaimsToIssue } from '../claims.js';
import { CLOCK_SKEW_MS } from '../limits.js';

export type TokenType = 'saml20' | 'saml11';

export const DEFAULT_LIFETIME_MINUTES = 60;

export interface TokenContent {
  /** Default: `saml20`. */
  readonly tokenType?: TokenType;
  /** Unique and unguessable, such as a random UUID. The assertion's id is `_` and this. */
  readonly id: string;
  readonly issuer: string;
  /** The tenant whose turn at signing the token uses. It is not written. Default: the issuer. */
  readonly tenantId?: string;
  readonly audience: string;
  readonly issuedAt: Date;
  /** Default: 60. */
  readonly lifetimeMinutes?: number;
  readonly nameId: string;
  /** Default: persistent in SAML 2.0, unspecified in SAML 1.1. */
  readonly nameIdFormat?: string;
  readonly authenticatedAt: Date;
  /** Default: `password`. */
  readonly authenticationMethod?: 'password' | 'unspecified';
  readonly claims: ClaimsToIssue;
}

/** What SAML 2.0's own sign-in profile adds to an assertion. */
export interface WebSignOn {
  /** The reply URL. */
  readonly recipient: string;
  /** Absent if the sign-in began at the identity provider. */
  readonly inResponseTo?: string;
  readonly sessionIndex: string;
  readonly contextClass: string;
  readonly spNameQualifier?: string;
  /** Another spelling of the audience. */
  readonly audienceAlias?: string;
}

export const BEARER = {
  saml11: 'urn:oasis:names:tc:SAML:1.0:cm:bearer',
  saml20: 'urn:oasis:names:tc:SAML:2.0:cm:bearer',
} as const;

/** Shibboleth's SAML 1.1 attribute namespace, for a claim URI that has no slash to split at. */
export const WHOLE_URI_NAMESPACE = 'urn:mace:shibboleth:1.0:attributeNamespace:uri';

/** An XML id may not start with a digit, as a UUID may. */
export function xmlId(id: string): string {
  if (!/^[\w.-]+$/.test(id)) throw new RangeError('An id is made of letters, digits and "_.-".');
  return `_${id}`;
}

export function validity({ issuedAt, lifetimeMinutes = DEFAULT_LIFETIME_MINUTES }: TokenContent): {
  NotBefore: string;
  NotOnOrAfter: string;
} {
  return {
    NotBefore: new Date(issuedAt.getTime() - CLOCK_SKEW_MS).toISOString(),
    NotOnOrAfter: new Date(issuedAt.getTime() + lifetimeMinutes * 60_000).toISOString(),
  };
}

/** Relying parties refuse an attribute that has no value. */
export function claimsWithValues(claims: ClaimsToIssue): [uri: string, values: string[]][] {
  const present: [string, string[]][] = [];
  for (const [uri, value] of Object.entries(claims)) {
    const values = (typeof value === 'string' ? [value] : (value ?? [])).filter(Boolean);
    if (values.length > 0) present.push([uri, values]);
  }
  return present;
}
