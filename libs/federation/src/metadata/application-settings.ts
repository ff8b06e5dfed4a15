import { hash, type X509Certificate } from 'node:crypto';
import { NAME_ID_FORMAT } from '../claims.js';
import { quote } from '../errors.js';
import type { ApplicationMetadata } from './read-application-metadata.js';
import { malformed } from './read-metadata.js';

const OUR_CIPHER = 'http://www.w3.org/2009/xmlenc11#aes256-gcm';
const CIPHER = /#(aes\d+|tripledes)-(cbc|gcm)$/;

export interface ApplicationSettings {
  /** The metadata's own name for it, or else the host of its reply URL. */
  readonly displayName: string;
  /** The properties of an application, as Graph takes them. */
  readonly properties: object;
  /** Where the application will not get just what its metadata asks for. */
  readonly warnings: string[];
}

/** The id follows from the certificate, so that the same metadata always gives the same settings. */
function credentialOf(
  certificate: X509Certificate,
  usage: 'Verify' | 'Encrypt',
): Record<'keyId' | 'displayName' | 'type' | 'usage' | 'key', string> {
  const digits = hash('sha256', `${usage} ${certificate.fingerprint256}`);
  return {
    keyId: digits.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5'),
    displayName: usage === 'Verify' ? 'SAML request signing' : 'SAML assertion encryption',
    type: 'AsymmetricX509Cert',
    usage,
    key: certificate.raw.toString('base64'),
  };
}

function isInForce({ validFrom, validTo }: X509Certificate, now: number): boolean {
  return Date.parse(validFrom) <= now && now < Date.parse(validTo);
}

/** To go on without one would quietly drop a protection that the application has asked for. */
function requireInForce(
  all: readonly X509Certificate[],
  use: string,
  now: number,
): X509Certificate {
  const dates = all[0] ? `. One is valid from ${all[0].validFrom} to ${all[0].validTo}` : '';
  return (
    all.find((certificate) => isInForce(certificate, now)) ??
    malformed(`calls for ${use}, but has no certificate for that which is valid today${dates}`)
  );
}

function takesOurCipher({ encryptionMethods }: ApplicationMetadata): boolean {
  const ciphers = encryptionMethods.filter((method) => CIPHER.test(method));
  return ciphers.length === 0 || ciphers.includes(OUR_CIPHER);
}

function warningsOf(metadata: ApplicationMetadata, kept: number): string[] {
  const { logout, nameIdFormats: formats, replyUrls } = metadata;
  const usual: string[] = [NAME_ID_FORMAT.emailAddress, NAME_ID_FORMAT.unspecified];
  const [unusual] = formats.some((format) => usual.includes(format)) ? [] : formats;
  return [
    logout?.binding === 'post' &&
      'Its logout URL is listed only for posts. Logout messages go there by redirect.',
    !takesOurCipher(metadata) &&
      'Assertions are not encrypted, because it does not list AES-256-GCM among its ciphers.',
    unusual &&
      `It lists the NameID format ${quote(unusual)}. Unless its request asks for a format, it gets the user principal name.`,
    kept < replyUrls.length && 'It lists a reply URL twice. Only the first index of each is kept.',
  ].flatMap((warning) => warning || []);
}

/** What to register for a service provider. Throws a `MetadataError` if no sign-in could work. */
export function applicationSettingsOf(
  metadata: ApplicationMetadata,
  now: number,
): ApplicationSettings {
  const { entityId, defaultReplyUrl, signsRequests, encryptionCertificates } = metadata;
  const uris = metadata.replyUrls.map(({ uri }) => uri);
  const replies = metadata.replyUrls.filter(({ uri }, at) => uris.indexOf(uri) === at);
  // A key of usage Verify also authenticates a client, so it is added only where it is needed.
  const signers = signsRequests ? metadata.signingCertificates : [];
  if (signsRequests) requireInForce(signers, 'signed requests', now);
  const encryption =
    encryptionCertificates.length > 0 && takesOurCipher(metadata)
      ? credentialOf(requireInForce(encryptionCertificates, 'encryption', now), 'Encrypt')
      : undefined;
  return {
    displayName: metadata.displayName ?? new URL(defaultReplyUrl).hostname,
    properties: {
      identifierUris: [entityId],
      web: {
        redirectUris: replies.map(({ uri }) => uri),
        redirectUriSettings: replies,
        ...(metadata.logout && { logoutUrl: metadata.logout.url }),
      },
      defaultRedirectUri: defaultReplyUrl,
      keyCredentials: [
        ...signers.map((certificate) => credentialOf(certificate, 'Verify')),
        ...(encryption ? [encryption] : []),
      ],
      ...(signsRequests && { requestSignatureVerification: { isSignedRequestRequired: true } }),
      ...(encryption && { tokenEncryptionKeyId: encryption.keyId }),
    },
    warnings: warningsOf(metadata, replies.length),
  };
}
