/** The most that a token policy's `lifetimeMinutes` may be. */
export const LONGEST_TOKEN_MINUTES = 1440;

/** The user properties that a token policy may put in a claim or the NameID. */
export const CLAIM_SOURCES = [
  'id',
  'userPrincipalName',
  'displayName',
  'givenName',
  'surname',
  'mail',
  'mailNickname',
  'otherMails',
  'proxyAddresses',
  'businessPhones',
  'mobilePhone',
  'jobTitle',
  'department',
  'companyName',
  'officeLocation',
  'streetAddress',
  'city',
  'state',
  'postalCode',
  'country',
  'employeeId',
  'employeeType',
  'preferredLanguage',
  'usageLocation',
  'userType',
  'onPremisesImmutableId',
  'onPremisesDistinguishedName',
  'onPremisesSamAccountName',
] as const;

/** The values that a token policy chooses for a claim. The user gets all that apply to them. */
export interface ChosenValues {
  /** For every user. */
  readonly value?: string;
  /** By the id of a group that the user is in, directly or not. */
  readonly groups?: Readonly<Record<string, string>>;
  /** By the value of an app role that the user has. */
  readonly roles?: Readonly<Record<string, string>>;
}

/** One of `CLAIM_SOURCES`, or chosen values. */
export type ClaimMapping = string | ChosenValues;

export interface TokenPolicy {
  readonly tokenType?: 'saml20' | 'saml11';
  readonly lifetimeMinutes?: number;
  readonly groupClaims?: boolean;
  readonly previewClaims?: boolean;
  /** One of `CLAIM_SOURCES`. */
  readonly nameId?: string;
  /** By claim URI. */
  readonly claims?: Readonly<Record<string, ClaimMapping>>;
  /** What is signed in a SAML 2.0 response. Default: `both`. */
  readonly samlSigning?: 'both' | 'assertion' | 'response';
}
