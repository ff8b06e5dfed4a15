import { NS } from '../namespaces.js';
import { element } from '../xml/writer.js';
import { writeEnvelope, type Envelope } from './envelope.js';
import { writeStatus, type SamlStatus } from './status.js';

/** The user and the session, exactly as an assertion named them. */
export interface LogoutSubject {
  readonly nameId: string;
  readonly nameIdFormat?: string;
  readonly nameQualifier?: string;
  readonly spNameQualifier?: string;
  readonly sessionIndex?: string;
}

// Both messages travel by redirect, which signs the query and not the XML.

export function writeLogoutRequest(envelope: Envelope, subject: LogoutSubject): string {
  const { nameId, nameIdFormat: Format, spNameQualifier: SPNameQualifier, sessionIndex } = subject;
  return writeEnvelope(
    'LogoutRequest',
    envelope,
    element(
      'NameID',
      { xmlns: NS.saml20, Format, NameQualifier: subject.nameQualifier, SPNameQualifier },
      nameId,
    ),
    sessionIndex && element('samlp:SessionIndex', {}, sessionIndex),
  ).canonical;
}

export function writeLogoutResponse(envelope: Envelope, status: SamlStatus): string {
  return writeEnvelope('LogoutResponse', envelope, writeStatus(status)).canonical;
}
