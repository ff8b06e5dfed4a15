import type { RoleName } from '#settings';

// deploy/Caddyfile has the same two patterns.
const LOGIN = /^\/login(\.srf)?(\/|$)/i;
const STS =
  /^\/(v2|tokens|federationmetadata|devicelogin|oidc|common\/userrealm|[^/]+\/(wsfed|saml2|launch|federationmetadata|oauth2|discovery|openid|adminconsent|\.well-known|v2\.0))(\/|$)/i;

/** Which role serves a path, when they all share one origin. */
export function roleOfPath(path: string): Exclude<RoleName, 'sync' | 'delivery'> {
  if (LOGIN.test(path)) return 'login';
  return STS.test(path) ? 'sts' : 'directory';
}
