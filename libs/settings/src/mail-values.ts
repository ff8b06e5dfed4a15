import { isLoopback, isPlainAddress } from '#domain';
import { expected, type Reader } from './values.js';

export interface SmtpServer {
  readonly host: string;
  readonly port: number;
  /** With `starttls`, nothing is sent to a server that does not offer it. */
  readonly tls: 'implicit' | 'starttls' | 'off';
  readonly auth?: { readonly user: string; readonly pass: string };
}

export interface MailSender {
  readonly name: string;
  readonly address: string;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return expected('a user and a password that are percent-encoded');
  }
}

function tlsOf({ protocol, search, username }: URL, isLocal: boolean): SmtpServer['tls'] {
  if (protocol === 'smtps:' && !search) return 'implicit';
  if (!search) return isLocal ? 'off' : 'starttls';
  if (protocol === 'smtps:' || search !== '?tls=off') expected('no option but ?tls=off on smtp://');
  if (username && !isLocal) expected('no ?tls=off, because the password would travel in clear');
  return 'off';
}

export const smtpServer: Reader<SmtpServer> = (value) => {
  const url = URL.parse(value);
  const isSmtp = url && ['smtp:', 'smtps:'].includes(url.protocol) && url.hostname;
  if (!isSmtp || url.pathname.length > 1 || url.hash || url.port === '0') {
    expected('smtp://user:password@host:port or smtps://…, with the password percent-encoded');
  }
  if (!url.username !== !url.password) expected('both a user and a password, or neither');
  const name = url.hostname.toLowerCase();
  const isLocal = isLoopback(name);
  const tls = tlsOf(url, isLocal);
  // A name server could send `localhost` elsewhere, and this connection has no certificate to check.
  const isPinned = isLocal && tls === 'off' && name.endsWith('localhost');
  return {
    host: isPinned ? '127.0.0.1' : name.replace(/^\[(.*)\]$/, '$1'),
    port: Number(url.port || { implicit: 465, starttls: 587, off: 25 }[tls]),
    tls,
    ...(url.username && { auth: { user: decoded(url.username), pass: decoded(url.password) } }),
  };
};

export const mailSender: Reader<MailSender> = (value) => {
  const [, name = '', address = value] = /^([^<>\p{Cc}]*)<([^<>]*)>$/u.exec(value) ?? [];
  return isPlainAddress(address)
    ? { name: name.trim().replace(/^"(.*)"$/, '$1'), address }
    : expected('an address, or a name and an address, such as Sign-in <no-reply@example.test>');
};
