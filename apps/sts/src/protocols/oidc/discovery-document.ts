import { SIGN_IN_SCOPES } from '#domain';
import { MULTI_FACTOR_METHOD } from '#federation';
import type { DiscoveryResponse } from '#schema';
import {
  jwtIssuerOf,
  oauthEndpointOf,
  TENANT_PLACEHOLDER,
  type DocumentTenant,
} from '../../applications/endpoints.js';
import type { TokenVersion } from '../../claims/jwt-claims.js';
import { PROMPTS, RESPONSE_MODES } from './authorize-parameters.js';
import { USERINFO_PATH } from './userinfo.controller.js';

const RESPONSE_TYPES = [
  'code',
  'id_token',
  'code id_token',
  'id_token token',
  'code token',
  'code id_token token',
  'token',
];

const CLAIMS =
  'sub iss aud exp iat nbf auth_time nonce sid ver tid oid name given_name family_name preferred_username upn email amr acr acct login_hint roles groups wids at_hash c_hash';

export function discoveryDocument(
  stsUrl: string,
  { id, path }: DocumentTenant,
  version: TokenVersion,
  grantTypes: readonly string[],
): DiscoveryResponse {
  const endpoint = (name: string): string => oauthEndpointOf(stsUrl, path, version, name);
  const isOneTenant = id !== TENANT_PLACEHOLDER;
  return {
    issuer: jwtIssuerOf(stsUrl, id, version),
    authorization_endpoint: endpoint('authorize'),
    token_endpoint: endpoint('token'),
    jwks_uri: `${stsUrl}/${path}/discovery/${version === 2 ? 'v2.0/' : ''}keys`,
    userinfo_endpoint: stsUrl + (version === 2 ? USERINFO_PATH : `/${path}/openid/userinfo`),
    end_session_endpoint: endpoint('logout'),
    device_authorization_endpoint: endpoint('devicecode'),
    revocation_endpoint: oauthEndpointOf(stsUrl, path, 2, 'revoke'),
    introspection_endpoint: isOneTenant
      ? oauthEndpointOf(stsUrl, path, 2, 'introspect')
      : undefined,
    grant_types_supported: [...grantTypes, 'implicit'],
    response_types_supported: RESPONSE_TYPES,
    response_modes_supported: RESPONSE_MODES,
    scopes_supported: SIGN_IN_SCOPES,
    claims_supported: CLAIMS.split(' '),
    subject_types_supported: ['pairwise'],
    id_token_signing_alg_values_supported: ['RS256'],
    token_endpoint_auth_methods_supported: [
      'client_secret_post',
      'client_secret_basic',
      'private_key_jwt',
      'none',
    ],
    token_endpoint_auth_signing_alg_values_supported: ['PS256', 'RS256'],
    code_challenge_methods_supported: ['S256'],
    prompt_values_supported: PROMPTS,
    acr_values_supported: [MULTI_FACTOR_METHOD],
    claims_parameter_supported: true,
    request_parameter_supported: false,
    request_uri_parameter_supported: false,
    authorization_response_iss_parameter_supported: isOneTenant,
    frontchannel_logout_supported: true,
    frontchannel_logout_session_supported: true,
    backchannel_logout_supported: true,
    backchannel_logout_session_supported: true,
    http_logout_supported: true,
  };
}
