import { emptyIsNull, flag, oneOf, refine, shownAs, text } from '../input/fields.js';
import { dateTime, guid, httpUrl, nativeUri, pattern } from '../input/formats.js';
import { complex, record } from '../input/shapes.js';
import { schema } from '../json-schema.js';

const tokenEncryptionKeyId = emptyIsNull(guid);

const verification = record({
  isSignedRequestRequired: flag,
  allowedWeakAlgorithms: emptyIsNull(oneOf('rsaSha1')),
});

export const APPLICATION_SAML_SETTINGS = {
  tokenEncryptionKeyId,
  defaultRedirectUri: nativeUri,
  requestSignatureVerification: shownAs(
    {
      schema: verification.schema,
      read: (value: unknown, property: string) => ({
        isSignedRequestRequired: false,
        ...verification.read(value, property),
      }),
    },
    schema.orNull(
      schema.object({
        isSignedRequestRequired: schema.boolean,
        allowedWeakAlgorithms: schema.orNull(schema.string),
      }),
    ),
  ),
};

export const PRINCIPAL_SAML_SETTINGS = {
  tokenEncryptionKeyId,
  loginUrl: httpUrl,
  preferredSingleSignOnMode: oneOf('password', 'saml', 'notSupported', 'oidc'),
  samlSingleSignOnSettings: complex({ relayState: text(2048) }),
  preferredTokenSigningKeyThumbprint: emptyIsNull(
    refine(text(256), 'a SHA-1 thumbprint of 40 hexadecimal digits', (value) =>
      /^[\da-f]{40}$/i.test(value) ? value.toUpperCase() : undefined,
    ),
  ),
};

/** The parameters of `addTokenSigningCertificate`. X.509 allows a common name 64 characters. */
export const NEW_SIGNING_CERTIFICATE = {
  displayName: emptyIsNull(pattern(67, /^CN=.+$/, "a name that starts with 'CN='")),
  endDateTime: dateTime,
};
