const IDENTITY_2005 = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims/';
const IDENTITY_2008 = 'http://schemas.microsoft.com/ws/2008/06/identity/claims/';
const DIRECTORY = 'http://schemas.microsoft.com/identity/claims/';
const MICROSOFT = 'http://schemas.microsoft.com/claims/';
const ACS = 'http://schemas.microsoft.com/accesscontrolservice/2010/07/claims/';
const XMLSOAP = 'http://schemas.xmlsoap.org/claims/';

export const CLAIM = {
  /** The user principal name. */
  name: `${IDENTITY_2005}name`,
  nameIdentifier: `${IDENTITY_2005}nameidentifier`,
  givenName: `${IDENTITY_2005}givenname`,
  surname: `${IDENTITY_2005}surname`,
  emailAddress: `${IDENTITY_2005}emailaddress`,
  upn: `${IDENTITY_2005}upn`,
  tenantId: `${DIRECTORY}tenantid`,
  objectId: `${DIRECTORY}objectidentifier`,
  displayName: `${DIRECTORY}displayname`,
  identityProvider: `${DIRECTORY}identityprovider`,
  role: `${IDENTITY_2008}role`,
  directoryRoles: `${IDENTITY_2008}wids`,
  groups: `${IDENTITY_2008}groups`,
  groupsLink: `${MICROSOFT}groups.link`,
  authenticationMethods: `${MICROSOFT}authnmethodsreferences`,
  /** The upstream issuer, for a federated user. */
  acsIdentityProvider: `${ACS}identityprovider`,

  previewDomain: `${ACS}domain`,
  previewEmailAddress: `${XMLSOAP}EmailAddress`,
  previewFirstName: `${XMLSOAP}FirstName`,
  previewLastName: `${XMLSOAP}LastName`,
  previewPuid: `${XMLSOAP}PUID`,
  previewManaged: `${XMLSOAP}Managed`,

  adfsImmutableId: 'http://schemas.microsoft.com/LiveID/Federation/2008/05/ImmutableID',
  adfsUpn: `${XMLSOAP}UPN`,
} as const;

/** The value of `CLAIM.authenticationMethods` after a password sign-in. */
export const PASSWORD_METHOD =
  'http://schemas.microsoft.com/ws/2008/06/identity/authenticationmethod/password';

export const NAME_ID_FORMAT = {
  persistent: 'urn:oasis:names:tc:SAML:2.0:nameid-format:persistent',
  transient: 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient',
  emailAddress: 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress',
  unspecified: 'urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified',
} as const;

/** Each claim's values, by claim URI. */
export type Claims = Readonly<Record<string, readonly string[]>>;

/** Claims to issue. One with no value is left out. */
export type ClaimsToIssue = Readonly<Record<string, string | readonly string[] | null | undefined>>;

/** The claim's value, unless it has none or several. */
export function singleClaim(claims: Claims, uri: string): string | undefined {
  const values = claims[uri];
  return values?.length === 1 ? values[0] : undefined;
}

/** The method by which Microsoft's products ask for a second factor, and say that there was one. */
export const MULTI_FACTOR_METHOD = 'http://schemas.microsoft.com/claims/multipleauthn';
