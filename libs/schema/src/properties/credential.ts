import { oneOf, text } from '../input/fields.js';
import { base64, dateTime, guid, pattern } from '../input/formats.js';
import { record } from '../input/shapes.js';

export const CREDENTIAL = {
  displayName: text(256),
  customKeyIdentifier: text(256),
  startDateTime: dateTime,
  endDateTime: dateTime,
};

/** The server generates the secret, so that it is strong enough for a fast hash. */
export const passwordCredential = record({ ...CREDENTIAL, keyId: guid });

/** A client secret that a test chooses. Its first three characters are shown as its hint. */
export const fixedSecret = pattern(
  256,
  /^[!-~]{8,}$/,
  '8 or more printable ASCII characters, with no space',
);

export const keyCredential = record({
  ...CREDENTIAL,
  keyId: guid,
  type: oneOf('Symmetric', 'AsymmetricX509Cert'),
  usage: oneOf('Verify', 'Encrypt', 'Sign'),
  key: base64(16_384),
});

export type GivenPassword = ReturnType<typeof passwordCredential.read>;
export type GivenKey = ReturnType<typeof keyCredential.read>;
