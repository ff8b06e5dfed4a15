/** Matches a claim type by its last part, so that its long and short forms are one claim. */
function claimNamed(...names: readonly string[]): RegExp {
  return new RegExp(`(^|[/:#])(${names.join('|')})/*$`);
}

const IDENTITY_CLAIM = claimNamed(
  'tenantid',
  'tid',
  'objectidentifier',
  'oid',
  'identityprovider',
  'idp',
  'wids',
);

const AUTHENTICATION_CLAIM = claimNamed(
  'authnmethodsreferences',
  'authenticationmethod',
  'authenticationinstant',
  'authncontextclassref',
  'authninstant',
  'amr',
  'acr',
  'acrs',
  'auth_time',
);

/** .NET compares claim types without regard to case, by their upper case. */
function comparable(claimType: string): string {
  return claimType.trim().toUpperCase().toLowerCase();
}

/** Relying parties tell tenants, users and administrators apart by such a claim. */
export function isIdentityClaim(claimType: string): boolean {
  return IDENTITY_CLAIM.test(comparable(claimType));
}

/** Such a claim says how or when the user signed in, which no property of the user can know. */
export function isAuthenticationClaim(claimType: string): boolean {
  return AUTHENTICATION_CLAIM.test(comparable(claimType));
}

const AUTHENTICATION_METHOD =
  /\/multipleauthn|\/wiaormultiauthn|\/authenticationmethod\/|:ac:classes:|:saml:1\.0:am:|refeds\.org\/profile\/[ms]fa/;

/** Such a value names a way of signing in, whichever claim carries it. */
export function isAuthenticationMethod(value: string): boolean {
  return AUTHENTICATION_METHOD.test(comparable(value));
}
