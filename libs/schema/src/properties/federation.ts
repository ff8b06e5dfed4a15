import { MFA_BEHAVIORS } from '#domain';
import { flag, list, notNull, oneOf, readOnly, refine, required, text } from '../input/fields.js';
import { certificate, guid, webUrl, withoutSpaces } from '../input/formats.js';
import { constant, neutral, noEffect, withDefault } from '../input/inert.js';
import { schema } from '../json-schema.js';

/** Metadata that serves many tenants has a placeholder for its issuer, which no token ever has. */
export function isIssuerTemplate(issuer: string): boolean {
  return /\{tenant-?id\}/i.test(issuer);
}

const issuer = refine(
  withoutSpaces(1024),
  "one tenant's issuer, with no {tenantid} placeholder",
  (value) => (isIssuerTemplate(value) ? undefined : value),
);

export const FEDERATION_PROPERTIES = {
  id: readOnly(notNull(guid)),
  displayName: text(256),
  issuerUri: required(issuer),
  passiveSignInUri: required(webUrl),
  signOutUri: webUrl,
  metadataExchangeUri: webUrl,
  signingCertificate: required(certificate),
  nextSigningCertificate: certificate,
  preferredAuthenticationProtocol: notNull(oneOf('wsFed')),
  activeSignInUri: noEffect(webUrl),
  passwordResetUri: noEffect(webUrl),
  promptLoginBehavior: noEffect(
    oneOf('translateToFreshPasswordAuthentication', 'nativeSupport', 'disabled'),
  ),
  federatedIdpMfaBehavior: withDefault(oneOf(...MFA_BEHAVIORS), 'acceptIfMfaDoneByFederatedIdp'),
  isSignedAuthenticationRequestRequired: neutral(schema.boolean, false, 'signed sign-in requests'),
  signingCertificateUpdateStatus: constant(schema.anyObject),
  // Graph does not have the last three.
  additionalSigningCertificates: list(certificate, 16),
  audience: withoutSpaces(1024),
  allowSha1: flag,
};
