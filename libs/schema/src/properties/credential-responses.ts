import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, choice, object, orNull, note } = schema;

const CREDENTIAL = {
  keyId: guid,
  displayName: orNull(string),
  customKeyIdentifier: orNull(string),
  startDateTime: time,
  endDateTime: time,
};

const shownOnce = note(orNull(string), 'Only in the answer that generated it.');

/** What client secrets and keys have in common. */
export const CredentialResponse = object(CREDENTIAL);
export type CredentialResponse = TypeOf<typeof CredentialResponse>;

export const PasswordCredentialResponse = object({
  ...CREDENTIAL,
  hint: string,
  secretText: shownOnce,
});
export type PasswordCredentialResponse = TypeOf<typeof PasswordCredentialResponse>;

export const KeyCredentialResponse = object({
  ...CREDENTIAL,
  type: choice('Symmetric', 'AsymmetricX509Cert'),
  usage: string,
  key: note(
    orNull(string),
    'A token signing certificate, any certificate if `$select` names `keyCredentials`, or a secret key in the answer that generated it.',
  ),
});
export type KeyCredentialResponse = TypeOf<typeof KeyCredentialResponse>;

export const SigningCertificateResponse = object({
  ...CREDENTIAL,
  type: string,
  usage: string,
  key: note(string, 'The certificate, as DER in base64.'),
  thumbprint: string,
});
export type SigningCertificateResponse = TypeOf<typeof SigningCertificateResponse>;

/** A client secret or a key. Only a key has a `type`. */
export type AnyCredentialResponse = CredentialResponse &
  Partial<PasswordCredentialResponse & KeyCredentialResponse>;
