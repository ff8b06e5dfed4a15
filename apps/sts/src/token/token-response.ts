import type { TokenResponse, Version1TokenResponse } from '#schema';
import { ACCESS_TOKEN_SECONDS } from '#sign-in';
import type { AccessToken } from './application-tokens.js';
import type { IssuedRefreshToken } from './refresh-tokens.js';

/** What a grant has issued. */
export interface IssuedTokens {
  readonly accessToken: AccessToken;
  /** The resource as it was asked for. */
  readonly resource: string;
  readonly idToken?: string;
  readonly refreshToken?: IssuedRefreshToken;
  readonly scope?: string;
  /** The key under which MSAL files the user's tokens. */
  readonly account?: { readonly uid: string; readonly utid: string };
}

export function tokenResponseOf(issued: IssuedTokens, wantsClientInfo: boolean): TokenResponse {
  const { accessToken, idToken, refreshToken, scope, account } = issued;
  const clientInfo = wantsClientInfo && account ? JSON.stringify(account) : undefined;
  return {
    token_type: 'Bearer',
    scope,
    expires_in: ACCESS_TOKEN_SECONDS,
    ext_expires_in: ACCESS_TOKEN_SECONDS,
    access_token: accessToken.jwt,
    refresh_token: refreshToken?.text,
    refresh_token_expires_in: refreshToken?.expiresIn,
    id_token: idToken,
    client_info: clientInfo && Buffer.from(clientInfo).toString('base64url'),
  };
}

/** Version 1 writes its numbers as strings. */
export function version1ResponseOf(
  issued: IssuedTokens,
  wantsClientInfo: boolean,
): Version1TokenResponse {
  return {
    ...tokenResponseOf(issued, wantsClientInfo),
    expires_in: String(ACCESS_TOKEN_SECONDS),
    ext_expires_in: String(ACCESS_TOKEN_SECONDS),
    expires_on: String(issued.accessToken.expiresOn),
    not_before: String(issued.accessToken.notBefore),
    resource: issued.resource,
  };
}

/** Our tokens are base64url and dots, so their kilobytes are spared a search for what to escape. */
export function jsonOf(response: TokenResponse | Version1TokenResponse): string {
  const { access_token, refresh_token, id_token, ...rest } = response;
  let json = `${JSON.stringify(rest).slice(0, -1)},"access_token":"${access_token}"`;
  if (refresh_token) json += `,"refresh_token":"${refresh_token}"`;
  if (id_token) json += `,"id_token":"${id_token}"`;
  return `${json}}`;
}
