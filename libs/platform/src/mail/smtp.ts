import type { MailSender, SmtpServer } from '#settings';

/** One plain-text message to one mailbox. */
export interface Message {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
}

export interface MailAccount {
  readonly server: SmtpServer;
  readonly from: MailSender;
  /** The name by which this host greets the server. */
  readonly hostName: string;
}

/** What may be logged of a failure. A server's own words can repeat an address or a password. */
export interface SmtpFailure {
  readonly code?: string;
  readonly command?: string;
  readonly responseCode?: number;
}

/** Hands one message to the server, on a connection of its own. It returns any failure. */
export async function sendBySmtp(
  { server: { host, port, tls, auth }, from, hostName }: MailAccount,
  { to, subject, text }: Message,
  signal: AbortSignal,
): Promise<SmtpFailure | undefined> {
  try {
    const { createTransport } = await import('nodemailer');
    const transport = createTransport({
      host,
      port,
      auth,
      name: hostName,
      secure: tls === 'implicit',
      requireTLS: tls === 'starttls',
      ignoreTLS: tls === 'off',
      socketCloseTimeout: 0,
      disableFileAccess: true,
      disableUrlAccess: true,
    });
    const headers = { 'Auto-Submitted': 'auto-generated' };
    await transport.sendMail({
      from,
      to: { name: '', address: to },
      subject,
      text,
      headers,
      signal,
    });
    return undefined;
  } catch (error) {
    const { code, command, responseCode } = error as SmtpFailure;
    return { code: signal.aborted ? 'ETIMEDOUT' : code, command, responseCode };
  }
}
