import { randomUUID } from 'node:crypto';
import { STS_APP_ID } from '#domain';
import { CLAIM, isLargeToken, issueToken, singleClaim, TokenError, verifyToken } from '#federation';
import type { ActiveKey, PublishedKey } from '../keys/signing-keys.js';
import type { Authentication } from './login-sessions.js';

/** Where the STS takes tokens from login, as well as requests from applications. */
export const STS_ENDPOINT_PATH = '/v2/wsfederation';
/** Where login takes requests from the STS, as well as tokens from upstream providers. */
export const LOGIN_ENDPOINT_PATH = '/login/wsfed';

/** In place of a tenant: whichever the user belongs to. */
export const ANY_TENANT = 'common';

const ISSUER = 'urn:tenantry:login';
const AUDIENCE = `spn:${STS_APP_ID}`;
const LIFETIME_MINUTES = 5;

const OWN_CLAIM = {
  session: `${ISSUER}:session`,
  stamp: `${ISSUER}:session-stamp`,
  federatedDomain: `${ISSUER}:federated-domain`,
  federation: `${ISSUER}:federation`,
  wctx: `${ISSUER}:wctx`,
  wfresh: `${ISSUER}:wfresh`,
};

/** What the STS asked of login. The token repeats it, so the browser can't alter it on the way. */
export interface LoginRequest {
  readonly wctx: string;
  readonly wfresh?: number;
}

export function issueLoginToken(
  authentication: Authentication,
  request: LoginRequest,
  key: ActiveKey,
  now: number,
): Promise<string> {
  const { tenantId, userId, federation } = authentication;
  return issueToken(
    {
      id: randomUUID(),
      issuer: ISSUER,
      audience: AUDIENCE,
      issuedAt: new Date(now),
      lifetimeMinutes: LIFETIME_MINUTES,
      nameId: userId,
      authenticatedAt: new Date(authentication.authenticatedAt),
      authenticationMethod: federation ? 'unspecified' : 'password',
      claims: {
        [CLAIM.tenantId]: tenantId,
        [CLAIM.objectId]: userId,
        [OWN_CLAIM.session]: authentication.sessionId,
        [OWN_CLAIM.stamp]: authentication.sessionStamp,
        [OWN_CLAIM.federatedDomain]: federation?.root,
        [OWN_CLAIM.federation]: federation?.id,
        [OWN_CLAIM.wctx]: request.wctx,
        [OWN_CLAIM.wfresh]: request.wfresh?.toString(),
      },
    },
    key,
  );
}

/** A token answers one request, and a request is answered once: so no token works twice. */
export function verifyLoginToken(
  wresult: string,
  request: LoginRequest,
  keys: readonly PublishedKey[],
  now: number,
): Authentication {
  if (isLargeToken(wresult)) throw new TokenError('too-large', "The token is larger than login's.");
  const certificates = keys.map(({ certificate }) => certificate);
  const expected = { issuer: ISSUER, audience: AUDIENCE, certificates, now: new Date(now) };
  const { claims, authenticatedAt, issuedAt } = verifyToken(wresult, expected);
  const claim = (uri: string): string => {
    const value = singleClaim(claims, uri);
    if (value === undefined) throw new TokenError('malformed', `The token has no claim ${uri}.`);
    return value;
  };
  const wfresh = singleClaim(claims, OWN_CLAIM.wfresh);
  if (claim(OWN_CLAIM.wctx) !== request.wctx || wfresh !== request.wfresh?.toString()) {
    throw new TokenError('unsolicited', 'The token answers another sign-in request.');
  }
  const root = singleClaim(claims, OWN_CLAIM.federatedDomain);
  return {
    sessionId: claim(OWN_CLAIM.session),
    tenantId: claim(CLAIM.tenantId),
    userId: claim(CLAIM.objectId),
    sessionStamp: claim(OWN_CLAIM.stamp),
    authenticatedAt: (authenticatedAt ?? issuedAt).getTime(),
    ...(root && { federation: { root, id: claim(OWN_CLAIM.federation) } }),
  };
}
