import { schema, type TypeOf } from '../json-schema.js';

const { string, time, choice, array, object, orNull, note } = schema;

export const PrincipalCertificateResponse = object({
  keyId: note(string, 'By which removeKey removes it.'),
  thumbprint: string,
  state: note(choice('active', 'inactive'), 'The active one signs, unless it has expired.'),
  endDateTime: time,
  pem: string,
});
export type PrincipalCertificateResponse = TypeOf<typeof PrincipalCertificateResponse>;

/** What a SAML application has to be told about Tenantry. */
export const SamlSettingsResponse = object({
  metadataUrl: string,
  entityId: string,
  signInUrl: string,
  logoutUrl: string,
  launchUrl: string,
  certificates: note(array(PrincipalCertificateResponse), 'The oldest comes first.'),
});
export type SamlSettingsResponse = TypeOf<typeof SamlSettingsResponse>;

export const SamlSetupResponse = object({
  servicePrincipalId: string,
  applicationId: string,
  appId: string,
  warnings: note(array(string), 'Where it will not get just what its metadata asks for.'),
});
export type SamlSetupResponse = TypeOf<typeof SamlSetupResponse>;

export const PREVIEW_PROTOCOLS = ['saml', 'wsFed', 'oidc'] as const;

export const TokenPreviewResponse = object({
  refusal: note(
    orNull(object({ code: orNull(string), message: string })),
    'Why there is no token.',
  ),
  notes: note(array(string), 'What the user would have to do first.'),
  claims: array(object({ name: string, values: array(string) })),
});
export type TokenPreviewResponse = TypeOf<typeof TokenPreviewResponse>;
