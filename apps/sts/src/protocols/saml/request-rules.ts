import type { X509Certificate } from 'node:crypto';
import { isInForce, isProvingCertificate } from '#domain';
import {
  parseCertificate,
  quote,
  SAML_BINDING,
  thumbprint,
  type ReceivedAuthnRequest,
} from '#federation';
import { requiresSignedRequests, type RegisteredApp } from '../../applications/registered-app.js';
import { applicationError } from '../../sign-in/application-error.js';
import { hasKnownContext } from './contexts.js';
import type { SignatureCheck } from './messages.js';
import { NAME_ID_FORMATS } from './name-ids.js';
import { CODE, CORRECT_IT } from './refusals.js';

/** A principal's own keys do not count, since the demand for a signature is the application's. */
export function requestCertificatesOf({ home }: RegisteredApp, now: number): X509Certificate[] {
  return (home?.application.keyCredentials ?? [])
    .filter(isProvingCertificate)
    .filter((key) => isInForce(key, now))
    .map(({ certificate }) => parseCertificate(certificate));
}

/** The signer is looked for again each time, since its key may be removed while the user signs in. */
export function checkSignature(
  signature: SignatureCheck | undefined,
  app: RegisteredApp,
  now: number,
): void {
  if (!requiresSignedRequests(app)) return;
  const name = quote(app.principal.displayName);
  if (!signature) {
    const message = `The request is not signed, and ${name} takes only signed requests.`;
    throw applicationError(CODE.unsigned, message, "Start from the application's own page.");
  }
  const signers = requestCertificatesOf(app, now).map((each) => thumbprint(each, 'sha256'));
  if (signature.signer && signers.includes(signature.signer)) return;
  const { problem = 'Its certificate is no longer in force.' } = signature;
  const advice = `Ask the administrator of ${name} to check its certificates of usage Verify.`;
  throw applicationError(
    CODE.badSignature,
    `The request's signature was refused. ${problem}`,
    advice,
  );
}

function faultIn(request: ReceivedAuthnRequest): [code: string, message: string] | undefined {
  const { version, protocolBinding, unsupported, nameIdFormat, contextClasses } = request;
  if (version !== '2.0') return [CODE.version, `Version must be 2.0, not ${quote(version)}.`];
  if (unsupported === 'Subject') {
    return [CODE.unsupported, 'Subject is not supported. Send login_hint in the query.'];
  }
  if (unsupported) return [CODE.unsupported, `${unsupported} is not supported.`];
  if (protocolBinding !== undefined && protocolBinding !== SAML_BINDING.post) {
    return [
      CODE.binding,
      `A response is always posted, so ProtocolBinding cannot be ${quote(protocolBinding)}.`,
    ];
  }
  if (nameIdFormat !== undefined && !NAME_ID_FORMATS.includes(nameIdFormat)) {
    return [CODE.nameIdFormat, `The NameID format ${quote(nameIdFormat)} is not supported.`];
  }
  if (contextClasses && !hasKnownContext(contextClasses)) {
    return [CODE.context, `Nobody can sign in here by ${quote(contextClasses.join(' or '))}.`];
  }
  return undefined;
}

export function checkAuthnRequest(request: ReceivedAuthnRequest): void {
  const fault = faultIn(request);
  if (fault) throw applicationError(...fault, CORRECT_IT);
}
