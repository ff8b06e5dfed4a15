import type { AddressInfo } from 'node:net';
import PostalMime, { type Email } from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll } from 'vitest';
import { Deployment, useDeployment } from './deployment.js';
import { eventually } from './eventually.js';

export const SMTP_LOGIN = { user: 'mailer@relay.test', pass: 'fictional/smtp#secret' };

type Options = NonNullable<ConstructorParameters<typeof SMTPServer>[0]>;
export type Received = Email & { recipients: string[]; text: string };

/** A real SMTP server on loopback, which wants a password and keeps what it is given. */
export class MailServer {
  readonly received: Received[] = [];
  readonly logins: string[] = [];
  port = 0;
  /** Each recipient waits for this, and is refused if it throws. */
  onRecipient: (address: string) => unknown = () => undefined;
  private readonly seen = new Set<Received>();
  private server: SMTPServer | undefined;

  /** Starts, or starts again on the same port. */
  async start(options: Options = {}) {
    const server = new SMTPServer({
      disabledCommands: ['STARTTLS'],
      allowInsecureAuth: true,
      disableReverseLookup: true,
      closeTimeout: 1,
      onAuth: ({ username = '', password }: any, _session: unknown, done: any) => {
        this.logins.push(username);
        const isRight = username === SMTP_LOGIN.user && password === SMTP_LOGIN.pass;
        done(isRight ? null : new Error(`Wrong password ${password}`), { user: username });
      },
      onRcptTo: ({ address }: any, _session: unknown, done: any) =>
        void Promise.resolve(address)
          .then(this.onRecipient)
          .then(() => done(), done),
      onData: (stream: any, { envelope }: any, done: any) =>
        void stream.toArray().then(async (chunks: Buffer[]) => {
          const email = await PostalMime.parse(Buffer.concat(chunks));
          const recipients = envelope.rcptTo.map(({ address }: any) => address);
          this.received.push({ ...email, text: email.text ?? '', recipients });
          done();
        }),
      ...options,
    });
    // A client that gives up resets its connection.
    server.on('error', () => undefined);
    await new Promise<void>((resolve) => server.listen(this.port, '127.0.0.1', resolve));
    this.port = (server.server.address() as AddressInfo).port;
    this.server = server;
    return this;
  }

  stop() {
    return new Promise<void>((resolve) => this.server!.close(resolve));
  }

  to(address: string, subject = /./) {
    return this.received.filter((m) => m.recipients.includes(address) && subject.test(m.subject!));
  }

  /** Waits for a message that no earlier call has returned. */
  next(address: string, subject = /./): Promise<Received> {
    return eventually(() => {
      const message = this.to(address, subject).find((each) => !this.seen.has(each));
      if (!message) throw new Error(`No new mail for ${address} matches ${subject}.`);
      this.seen.add(message);
      return message;
    });
  }

  async nextLink(address: string) {
    return /^http\S+$/m.exec((await this.next(address, /^Reset/)).text)![0];
  }
}

/** A deployment of the file's own, which sends its mail to a server of the file's own. */
export function useMailingDeployment(flags: string[] = []) {
  const mail = new MailServer();
  beforeAll(async () => void (await mail.start()));
  afterAll(() => mail.stop());
  const login = [SMTP_LOGIN.user, SMTP_LOGIN.pass].map(encodeURIComponent).join(':');
  class MailingDeployment extends Deployment {
    override get variables() {
      return {
        ...super.variables,
        TENANTRY_SMTP_URL: `smtp://${login}@127.0.0.1:${mail.port}`,
        TENANTRY_MAIL_FROM: 'Example sign-in <no-reply@sender.test>',
      };
    }
  }
  return { mail, deployment: useDeployment(flags, MailingDeployment) };
}
