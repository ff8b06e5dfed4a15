import { element, type Xml } from '../xml/writer.js';

const STATUS = 'urn:oasis:names:tc:SAML:2.0:status:';

export const SAML_STATUS = {
  success: `${STATUS}Success`,
  requester: `${STATUS}Requester`,
  responder: `${STATUS}Responder`,
  versionMismatch: `${STATUS}VersionMismatch`,
  // The rest stand only inside one of those.
  invalidNameIdPolicy: `${STATUS}InvalidNameIDPolicy`,
  noAuthnContext: `${STATUS}NoAuthnContext`,
  noPassive: `${STATUS}NoPassive`,
  partialLogout: `${STATUS}PartialLogout`,
  requestUnsupported: `${STATUS}RequestUnsupported`,
  unknownPrincipal: `${STATUS}UnknownPrincipal`,
  unsupportedBinding: `${STATUS}UnsupportedBinding`,
} as const;

export interface SamlStatus {
  readonly code: string;
  readonly subcode?: string;
  readonly message?: string;
}

export function writeStatus({ code, subcode, message }: SamlStatus): Xml {
  const inner = subcode && element('samlp:StatusCode', { Value: subcode });
  return element(
    'samlp:Status',
    {},
    element('samlp:StatusCode', { Value: code }, inner),
    message && element('samlp:StatusMessage', {}, message),
  );
}
