import { schema } from '#platform';

const { string, integer, array, object } = schema;

const token = { token_type: string, access_token: string, expires_in: integer };

/** The STS's JSON answers, for the OpenAPI document. */
export const ANSWERS = {
  token: object({ ...token, ext_expires_in: integer }),
  tokenOf2012: object({ ...token, expires_on: integer, not_before: integer, scope: string }),
  configuration: object({
    issuer: string,
    authorization_endpoint: string,
    token_endpoint: string,
    jwks_uri: string,
    grant_types_supported: array(string),
    response_types_supported: array(string),
    token_endpoint_auth_methods_supported: array(string),
    token_endpoint_auth_signing_alg_values_supported: array(string),
  }),
  keys: object({
    keys: array(
      object({
        kty: string,
        use: string,
        alg: string,
        kid: string,
        n: string,
        e: string,
        x5t: string,
        x5c: array(string),
      }),
    ),
  }),
} as const;
