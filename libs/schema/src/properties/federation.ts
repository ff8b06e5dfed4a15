import { FEDERATION_PROTOCOLS, MFA_BEHAVIORS } from '#domain';
import {
  described,
  flag,
  integer,
  list,
  notNull,
  oneOf,
  readOnly,
  refine,
  required,
  text,
  writeOnly,
} from '../input/fields.js';
import { certificate, guid, webUrl, withoutSpaces } from '../input/formats.js';
import { noEffect, withDefault } from '../input/inert.js';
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

export const oidcIssuer = refine(
  webUrl,
  "the issuer alone, with no query or '/.well-known/'",
  (url) => (/\?|\/\.well-known\//.test(url) ? undefined : url),
);

const updateStatus = schema.object({
  certificateUpdateResult: schema.note(schema.string, '`Success`, or why the last read failed.'),
  lastRunDateTime: schema.time,
});

export const FEDERATION_PROPERTIES = {
  id: readOnly(notNull(guid)),
  displayName: text(256),
  issuerUri: required(issuer),
  passiveSignInUri: webUrl,
  signOutUri: webUrl,
  metadataExchangeUri: webUrl,
  signingCertificate: certificate,
  nextSigningCertificate: certificate,
  preferredAuthenticationProtocol: notNull(oneOf(...FEDERATION_PROTOCOLS)),
  activeSignInUri: noEffect(webUrl),
  passwordResetUri: noEffect(webUrl),
  promptLoginBehavior: noEffect(
    oneOf('translateToFreshPasswordAuthentication', 'nativeSupport', 'disabled'),
  ),
  federatedIdpMfaBehavior: withDefault(oneOf(...MFA_BEHAVIORS), 'acceptIfMfaDoneByFederatedIdp'),
  isSignedAuthenticationRequestRequired: withDefault(flag, false),
  signingCertificateUpdateStatus: described(schema.orNull(updateStatus)),
  // Graph does not have the rest.
  additionalSigningCertificates: list(certificate, 16),
  audience: withoutSpaces(1024),
  allowSha1: flag,
  metadataUri: webUrl,
  requestBinding: oneOf('post', 'redirect'),
  clientId: text(256),
  clientSecret: writeOnly(text(1024)),
  subjectClaim: oneOf('sub', 'oid'),
  multiFactorContext: withoutSpaces(256),
  createUsers: withDefault(flag, false),
  userCreationLimit: integer(1, 1_000_000),
};
