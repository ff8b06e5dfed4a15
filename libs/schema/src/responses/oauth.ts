import { schema, type TypeOf } from '../json-schema.js';

const { string, boolean, time, integer, array, object, optional } = schema;

const TOKEN = { token_type: string, access_token: string, expires_in: integer };

const USER_TOKENS = {
  scope: optional(string),
  id_token: optional(string),
  refresh_token: optional(string),
  refresh_token_expires_in: optional(integer),
  client_info: optional(string),
};

export const TokenResponse = object({ ...TOKEN, ...USER_TOKENS, ext_expires_in: integer });
export type TokenResponse = TypeOf<typeof TokenResponse>;

export const Version1TokenResponse = object({
  ...TOKEN,
  ...USER_TOKENS,
  expires_in: string,
  ext_expires_in: string,
  expires_on: string,
  not_before: string,
  resource: string,
});
export type Version1TokenResponse = TypeOf<typeof Version1TokenResponse>;

export const DeviceCodeResponse = object({
  device_code: string,
  user_code: string,
  verification_uri: string,
  /** Version 1's name for `verification_uri`. */
  verification_url: optional(string),
  expires_in: integer,
  interval: integer,
  message: string,
});
export type DeviceCodeResponse = TypeOf<typeof DeviceCodeResponse>;

export const RevocationResponse = object({});
export type RevocationResponse = TypeOf<typeof RevocationResponse>;

export const IntrospectionResponse = object({
  active: boolean,
  token_type: optional(string),
  client_id: optional(string),
  scope: optional(string),
  username: optional(string),
  sub: optional(string),
  oid: optional(string),
  tid: optional(string),
  aud: optional(string),
  iss: optional(string),
  jti: optional(string),
  iat: optional(integer),
  nbf: optional(integer),
  exp: optional(integer),
});
export type IntrospectionResponse = TypeOf<typeof IntrospectionResponse>;

export const UserInfoResponse = object({
  sub: string,
  name: optional(string),
  given_name: optional(string),
  family_name: optional(string),
  preferred_username: optional(string),
  email: optional(string),
});
export type UserInfoResponse = TypeOf<typeof UserInfoResponse>;

export const InstanceResponse = object({
  tenant_discovery_endpoint: string,
  'api-version': string,
  metadata: array(
    object({ preferred_network: string, preferred_cache: string, aliases: array(string) }),
  ),
});
export type InstanceResponse = TypeOf<typeof InstanceResponse>;

export const UserRealmResponse = object({ ver: string, account_type: string });
export type UserRealmResponse = TypeOf<typeof UserRealmResponse>;

/** The token endpoint of 2012, at which a client signs with its symmetric key, answers with this. */
export const LegacyTokenResponse = object({
  ...TOKEN,
  expires_on: integer,
  not_before: integer,
  scope: string,
});
export type LegacyTokenResponse = TypeOf<typeof LegacyTokenResponse>;

export const DiscoveryResponse = object({
  issuer: string,
  authorization_endpoint: string,
  token_endpoint: string,
  jwks_uri: string,
  userinfo_endpoint: string,
  end_session_endpoint: string,
  device_authorization_endpoint: string,
  revocation_endpoint: string,
  introspection_endpoint: optional(string),
  response_modes_supported: array(string),
  scopes_supported: array(string),
  claims_supported: array(string),
  subject_types_supported: array(string),
  id_token_signing_alg_values_supported: array(string),
  code_challenge_methods_supported: array(string),
  prompt_values_supported: array(string),
  acr_values_supported: array(string),
  claims_parameter_supported: boolean,
  request_parameter_supported: boolean,
  request_uri_parameter_supported: boolean,
  authorization_response_iss_parameter_supported: boolean,
  frontchannel_logout_supported: boolean,
  frontchannel_logout_session_supported: boolean,
  backchannel_logout_supported: boolean,
  backchannel_logout_session_supported: boolean,
  http_logout_supported: boolean,
  grant_types_supported: array(string),
  response_types_supported: array(string),
  token_endpoint_auth_methods_supported: array(string),
  token_endpoint_auth_signing_alg_values_supported: array(string),
});
export type DiscoveryResponse = TypeOf<typeof DiscoveryResponse>;

export const JwksResponse = object({
  keys: array(
    object({
      kty: optional(string),
      use: string,
      alg: string,
      kid: string,
      n: optional(string),
      e: optional(string),
      x5t: string,
      x5c: array(string),
      issuer: optional(string),
    }),
  ),
});
export type JwksResponse = TypeOf<typeof JwksResponse>;

export const OAuthErrorResponse = object({
  error: string,
  error_description: string,
  error_codes: array(integer),
  timestamp: time,
  trace_id: string,
  correlation_id: string,
  suberror: optional(string),
});
export type OAuthErrorResponse = TypeOf<typeof OAuthErrorResponse>;
