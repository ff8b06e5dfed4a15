import { Registry } from 'prom-client';
import { expect, it, onTestFinished, vi } from 'vitest';
import type { SmtpServer } from '#settings';
import { MailServer, SMTP_LOGIN } from '../../../../test/support/mail-server.js';
import { MailQuota } from './mail-quota.js';
import { Mailer, type Mail } from './mailer.js';

async function scene(limits = {}, smtp: Partial<SmtpServer> = {}, options = {}) {
  const server = await new MailServer().start(options);
  const logged: any[] = [];
  const log = (fields: object, message: string) => void logged.push({ ...fields, message });
  const logger = { debug: log, info: log, warn: log, error: log };
  const registry = new Registry();
  const mailer = new Mailer(
    {
      server: { host: '127.0.0.1', port: server.port, tls: 'off', auth: SMTP_LOGIN, ...smtp },
      from: { name: 'Zoë, "IT"', address: 'it@sender.test' },
      hostName: 'login.test',
    },
    { logger, registry, clock: { now: () => 0 } },
    { retryAfterMs: [], ...limits },
  );
  onTestFinished(async () => void (await Promise.all([mailer.close(), server.stop()])));
  const send = (to: string, more: Partial<Mail> = {}) => {
    const about = { tenantId: 'a', kind: 'notice', correlationId: 'c' } as const;
    mailer.send({ ...about, to, subject: 'Hello', text: 'Hello', ...more });
  };
  const outcomes = async (count: number) => {
    await vi.waitFor(() => expect(logged).toHaveLength(count), 20_000);
    return logged;
  };
  return { server, mailer, registry, send, outcomes };
}

const never = () => new Promise(() => undefined);

it('keeps text as text, in headers and in the body', async () => {
  const { server, send, outcomes, registry } = await scene();
  const text = `Zoë 李 <b>\n.\nRCPT TO:<x@other.test>\n${'long'.repeat(400)}\n`;
  send("o'neil+x@home.test", { subject: 'Hi\r\nBcc: x@other.test', text });
  await outcomes(1);
  expect(server.received).toMatchObject([
    { recipients: ["o'neil+x@home.test"], subject: 'Hi Bcc: x@other.test', text },
  ]);
  expect(server.received[0]!.from).toEqual({ name: 'Zoë, "IT"', address: 'it@sender.test' });
  expect(await registry.metrics()).toContain('tenantry_mail_total{kind="notice",outcome="sent"} 1');
});

it.each([
  ['offers no STARTTLS', 'starttls', {}],
  ['has an untrusted certificate after STARTTLS', 'starttls', { disabledCommands: [] }],
  ['has an untrusted certificate', 'implicit', { secure: true }],
] as const)('gives no password to a server that %s', async (_what, tls, options) => {
  const { server, send, outcomes } = await scene({}, { tls }, options);
  send('u@home.test');
  expect(await outcomes(1)).toMatchObject([{ message: 'mail failed' }]);
  expect([server.logins, server.received]).toEqual([[], []]);
});

it("logs a refused login by its codes, without the server's words", async () => {
  const auth = { user: 'someone', pass: 'hunter2' };
  const { server, send, outcomes } = await scene({ retryAfterMs: [1] }, { auth });
  send('u@home.test');
  const logged = await outcomes(1);
  expect(logged).toMatchObject([{ code: 'EAUTH', responseCode: 535 }]);
  expect(JSON.stringify(logged)).not.toMatch(/hunter2|home\.test/);
  expect(server.logins).toHaveLength(1);
});

it('tries again after a passing refusal, and gives up on a server that hangs', async () => {
  const { server, send, outcomes } = await scene({ retryAfterMs: [1] });
  const busy = Object.assign(new Error('Busy'), { responseCode: 451 });
  server.onRecipient = vi.fn().mockRejectedValueOnce(busy);
  send('u@home.test');
  expect(await outcomes(1)).toMatchObject([{ message: 'mail sent' }]);

  const slow = await scene({ attemptMs: 200 });
  slow.server.onRecipient = never;
  slow.send('u@home.test');
  expect(await slow.outcomes(1)).toMatchObject([{ message: 'mail failed', code: 'ETIMEDOUT' }]);
});

it('lets another tenant past one that has filled the queue', async () => {
  const { server, send, outcomes } = await scene({ connections: 1, waiting: 4 });
  for (let n = 0; n < 8; n++) send(`u${n}@a.test`);
  send('u@b.test', { tenantId: 'b' });
  const dropped = (await outcomes(9)).filter(({ code }) => code === 'QUEUE_FULL');
  expect(dropped.map(({ tenantId }) => tenantId)).toEqual(['a', 'a', 'a', 'a']);
  expect(server.received.slice(0, 3).flatMap(({ recipients }) => recipients)).toContain('u@b.test');
});

it('sends what it can when it stops, and gives up the rest', async () => {
  const { server, mailer, send, outcomes } = await scene({ retryAfterMs: [600_000] });
  server.onRecipient = (address) => address.startsWith('slow') && never();
  send('slow@home.test');
  send('u@home.test');
  await mailer.close();
  expect(await outcomes(2)).toMatchObject([{ message: 'mail sent' }, { message: 'mail failed' }]);
});

it('has an hourly quota for each mailbox and each tenant, and for each kind apart', () => {
  let now = 0;
  const quota = new MailQuota({ now: () => now });
  const admitted = (count: number, tenant: string, kind: string, to: (n: number) => string) =>
    Array.from({ length: count }, (_, n) => quota.admits(tenant, kind, to(n))).filter(Boolean);
  expect(admitted(30, 'a', 'reset', () => 'u@home.test')).toHaveLength(20);
  expect(admitted(2_000, 'a', 'reset', (n) => `u${n}@home.test`)).toHaveLength(980);
  expect(quota.admits('a', 'notice', 'u@home.test')).toBe(true);
  expect(quota.admits('b', 'reset', 'u@home.test')).toBe(true);
  now = 3_600_000;
  expect(quota.admits('a', 'reset', 'u@home.test')).toBe(true);
});
