// The console checks a sheet's users with this library, so Node's modules are fetched only on use.
import type { X509Certificate } from 'node:crypto';
import { isBase64, isEmail, isFQDN, isISO8601, isUUID, matches } from 'class-validator';
import { isLoopback } from '#domain';
import { refine, text, type Field } from './fields.js';

export function pattern(longest: number, expression: RegExp, expectation: string): Field<string> {
  return refine(text(longest), expectation, (value) =>
    matches(value, expression) ? value : undefined,
  );
}

export const guid = refine(
  text(64),
  'a GUID',
  (value) => (isUUID(value, 'loose') ? value.toLowerCase() : undefined),
  { format: 'uuid' },
);

const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** A date alone is midnight, and a time with no offset is in UTC. */
export const dateTime = refine(
  text(64),
  'a date in ISO 8601, such as 2012-02-02 or 2012-02-02T08:00:00Z',
  (value) => {
    const [, date, time = '00:00', offset = 'Z'] = DATE_TIME.exec(value) ?? [];
    const moment = new Date(`${date}T${time}${offset}`);
    const fits =
      isISO8601(value, { strict: true }) &&
      moment.getUTCFullYear() <= 9999 &&
      moment.getUTCFullYear() > 0;
    return fits ? moment.toISOString() : undefined;
  },
  { format: 'date-time' },
);

/** A time that a client wrote is shown as Graph shows it, with no fraction if that is zero. */
export const plainDateTime: Field<string> = {
  ...dateTime,
  show: (stored) => (stored as string | undefined)?.replace('.000Z', 'Z'),
};

export const email = refine(text(256), 'an e-mail address', (value) =>
  isEmail(value, { require_tld: false }) ? value : undefined,
);

/** A domain name is stored in lower case, and in Punycode if it is international. */
export const domainName = refine(text(253), 'a domain name, such as contoso.example', (value) => {
  const { domainToASCII } = process.getBuiltinModule('node:url');
  const name = /^[\p{L}\p{M}\p{N}.-]+$/u.test(value) ? domainToASCII(value) : '';
  return isFQDN(name) && name.length <= 253 ? name : undefined;
});

function parseHttpUrl(value: string): URL | undefined {
  const url = /^https?:\/\/[^\s\\#/][^\s\\#]*$/i.test(value) ? URL.parse(value) : null;
  const isPlain = url && !url.username && !url.password && /^[\w.:[\]-]+$/.test(url.hostname);
  return isPlain ? url : undefined;
}

function isWebUrl(value: string): boolean {
  const url = parseHttpUrl(value);
  return url !== undefined && (url.protocol === 'https:' || isLoopback(url.hostname));
}

/** A URL is kept exactly as given, because `wreply` must match it exactly. */
export const webUrl = refine(
  text(2048),
  'an https URL, or http on loopback, with no user name, wildcard, space or fragment',
  (value) => (isWebUrl(value) ? value : undefined),
  { examples: ['https://app.test/reply'] },
);

/** For a call between servers, whose address is judged when the call is made. */
export const httpUrl = refine(
  text(2048),
  'an http or https URL, with no user name, wildcard, space or fragment',
  (value) => (parseHttpUrl(value) ? value : undefined),
  { examples: ['https://app.test/signed-out'] },
);

/** A browser handles these schemes itself, or opens another URL that they hold. */
const BROWSER_SCHEME =
  /^(https?|wss?|ftp|javascript|vbscript|data|file|filesystem|blob|about|view-source|jar):/i;

function isAppUri(value: string): boolean {
  const isPlain = /^[a-z][a-z\d+.-]*:[!-~]+$/i.test(value) && !/[#*\\"<>]/.test(value);
  return isPlain && !BROWSER_SCHEME.test(value) && URL.canParse(value);
}

/** A principal shows its application's native URIs among its reply URLs, and may be sent them back. */
export const shownReplyUrl: Field<string> = {
  schema: webUrl.schema,
  read: (value, property) => {
    const given = text(2048).read(value, property);
    return isAppUri(given) ? given : webUrl.read(given, property);
  },
};

/** The redirect URI of a mobile or desktop application. */
export const nativeUri = refine(
  text(2048),
  "an https URL, or http on loopback, with no user name, wildcard, space or fragment, or else a URI with a native client's own scheme",
  (value) => (isWebUrl(value) || isAppUri(value) ? value : undefined),
  { examples: ['http://localhost'] },
);

export function withoutSpaces(longest: number): Field<string> {
  return pattern(longest, /^\S+$/, 'free of spaces');
}

export function base64(longest: number): Field<Buffer> {
  return refine(text(longest), 'in base64', (value) => {
    const compact = value.replace(/\s+/g, '');
    return isBase64(compact) ? Buffer.from(compact, 'base64') : undefined;
  });
}

export const RSA_CERTIFICATE = 'an X.509 certificate with an RSA key of at least 2048 bits';

/** Parses DER or PEM, and returns nothing unless the certificate is as `RSA_CERTIFICATE` says. */
export function parseCertificate(bytes: Buffer): X509Certificate | undefined {
  try {
    const certificate = new (process.getBuiltinModule('node:crypto').X509Certificate)(bytes);
    const { asymmetricKeyType, asymmetricKeyDetails } = certificate.publicKey;
    const strong =
      asymmetricKeyType === 'rsa' && (asymmetricKeyDetails?.modulusLength ?? 0) >= 2048;
    return strong ? certificate : undefined;
  } catch {
    return undefined;
  }
}

/** A certificate is stored as DER in base64. */
export const certificate = refine(text(16_384), `${RSA_CERTIFICATE}, in base64 or PEM`, (value) =>
  parseCertificate(Buffer.from(value, value.includes('-----') ? 'utf8' : 'base64'))?.raw.toString(
    'base64',
  ),
);
