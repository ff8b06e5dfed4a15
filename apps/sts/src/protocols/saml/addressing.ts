import type { X509Certificate } from 'node:crypto';
import { isInForce } from '#domain';
import { parseCertificate, quote } from '#federation';
import { SignInError } from '#sign-in';
import type { RegisteredApp } from '../../applications/registered-app.js';
import { applicationError } from '../../sign-in/application-error.js';

const URI = /^[a-z][a-z\d+.-]*:/i;

/** Entra ID puts `spn:` before a name that is no URI, and libraries expect it as they sent it. */
export function audiencesOf(
  issuer: string | undefined,
  { principal, home }: RegisteredApp,
): { audience: string; audienceAlias?: string } {
  const registered =
    principal.servicePrincipalNames[0] ?? home?.application.servicePrincipalNames[0];
  // A name is unique in its tenant, so a second account at one vendor is registered with `#2`.
  const name = issuer ?? registered?.replace(/#\d+$/, '') ?? principal.appId;
  return URI.test(name) ? { audience: name } : { audience: `spn:${name}`, audienceAlias: name };
}

/** The reply URL for a request that gives an index, or nothing. It has yet to be checked. */
export function impliedReplyUrlOf(
  index: number | undefined,
  { home }: RegisteredApp,
  registered: readonly string[],
): string | undefined {
  const { replyUrlIndexes, defaultRedirectUri } = home?.application ?? {};
  if (index === undefined) return registered.find((url) => url === defaultRedirectUri);
  const indexed = replyUrlIndexes?.find((each) => each.index === index);
  if (indexed) return indexed.uri;
  throw new SignInError({
    code: 'AADSTS50011',
    status: 400,
    message: `No reply URL of this application has the index ${index}.`,
    advice: "Ask the application's administrator to set the index in web.redirectUriSettings.",
  });
}

/** The certificate to encrypt to, if any. An assertion is never sent readable in its place. */
export function encryptionCertificateOf(
  { principal, home }: RegisteredApp,
  now: number,
): X509Certificate | undefined {
  const holder = principal.tokenEncryptionKeyId ? principal : home?.application;
  if (!holder?.tokenEncryptionKeyId) return undefined;
  const key = holder.keyCredentials.find(({ keyId }) => keyId === holder.tokenEncryptionKeyId);
  if (key?.certificate && key.usage === 'Encrypt' && isInForce(key, now)) {
    return parseCertificate(key.certificate);
  }
  throw applicationError(
    'AADSTS50003',
    `The encryption certificate of ${quote(principal.displayName)} has been removed, or is not in force.`,
    'Ask your administrator to add a key of usage Encrypt, and to set tokenEncryptionKeyId to it.',
  );
}
