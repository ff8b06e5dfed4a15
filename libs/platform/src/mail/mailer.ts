import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Counter, Gauge, type Registry } from 'prom-client';
import type { Clock } from '#domain';
import { FairLimiter } from '#limiter';
import type { Settings } from '#settings';
import type { Logger } from '../runtime/logger.js';
import { MailQuota } from './mail-quota.js';
import { sendBySmtp, type MailAccount, type Message, type SmtpFailure } from './smtp.js';

const KINDS = ['reset', 'notice'] as const;
const OUTCOMES = ['sent', 'failed', 'dropped'] as const;

export interface Mail extends Message {
  readonly tenantId: string;
  readonly kind: (typeof KINDS)[number];
  readonly correlationId: string;
}

const LIMITS = {
  connections: 4,
  waiting: 1_000,
  attemptMs: 30_000,
  retryAfterMs: [2_000, 20_000, 120_000],
  drainMs: 3_000,
};

interface Surroundings {
  readonly logger: Logger;
  readonly registry: Registry;
  readonly clock: Clock;
}

export function mailAccountOf({ smtpUrl, mailFrom, loginUrl }: Settings): MailAccount | undefined {
  if (!smtpUrl || !mailFrom) return undefined;
  return { server: smtpUrl, from: mailFrom, hostName: new URL(loginUrl).hostname };
}

/** Sends mail in the background, from a queue in memory in which tenants take turns. */
export class Mailer {
  private readonly limits: typeof LIMITS;
  private readonly turns: FairLimiter<[tenantId: string, kind: string]>;
  private readonly quota: MailQuota;
  private readonly logger: Logger;
  private readonly messages: Counter<'kind' | 'outcome'>;
  private readonly pending = new Set<Promise<void>>();
  private readonly attempts = new Set<AbortController>();
  private readonly stopping = new AbortController();
  private resting = 0;
  private isClosed = false;

  constructor(
    private readonly account: MailAccount | undefined,
    { logger, registry, clock }: Surroundings,
    limits: Partial<typeof LIMITS> = {},
  ) {
    this.limits = { ...LIMITS, ...limits };
    const { connections: running, waiting } = this.limits;
    this.turns = new FairLimiter({ running, waiting, refusal: () => new Error('No place.') });
    this.quota = new MailQuota(clock);
    this.logger = logger;
    setMaxListeners(0, this.stopping.signal);
    const registers = [registry];
    this.messages = new Counter({
      name: 'tenantry_mail_total',
      help: 'Messages that the mail server took, that failed, or that a limit dropped.',
      labelNames: ['kind', 'outcome'],
      registers,
    });
    for (const kind of KINDS)
      for (const outcome of OUTCOMES) this.messages.inc({ kind, outcome }, 0);
    const gauge: Gauge = new Gauge({
      name: 'tenantry_mail_pending',
      help: 'Messages that are being sent, or wait to be.',
      registers,
      collect: (): void => gauge.set(this.pending.size),
    });
  }

  get isSetUp(): boolean {
    return this.account !== undefined;
  }

  /** Returns at once. The outcome shows only in the log and the metrics. */
  send(mail: Mail): void {
    if (!this.account) return;
    const { tenantId, kind, to } = mail;
    if (!this.quota.admits(tenantId, kind, to))
      return this.note(mail, 'dropped', { code: 'QUOTA' });
    const delivery = this.deliver(this.account, mail)
      .then(
        (failure) => this.note(mail, failure ? 'failed' : 'sent', failure),
        () => this.note(mail, 'dropped', { code: 'QUEUE_FULL' }),
      )
      .finally(() => this.pending.delete(delivery));
    this.pending.add(delivery);
  }

  /** Gives what is queued a short while, and then gives it up. */
  async close(): Promise<void> {
    this.stopping.abort();
    const timer = setTimeout(() => {
      this.isClosed = true;
      for (const attempt of this.attempts) attempt.abort();
    }, this.limits.drainMs);
    await Promise.all(this.pending);
    clearTimeout(timer);
    this.isClosed = true;
  }

  private async deliver(account: MailAccount, mail: Mail): Promise<SmtpFailure | undefined> {
    const { signal } = this.stopping;
    const inTurn = (): Promise<SmtpFailure | undefined> =>
      this.turns.run([mail.tenantId, mail.kind], () => this.attempt(account, mail));
    let failure = await inTurn();
    for (const pauseMs of this.limits.retryAfterMs) {
      const isFinal = !failure || (failure.responseCode ?? 0) >= 500;
      if (isFinal || signal.aborted || this.resting >= this.limits.waiting) break;
      this.resting++;
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
      this.resting--;
      failure = await inTurn();
    }
    return failure;
  }

  private async attempt(account: MailAccount, mail: Mail): Promise<SmtpFailure | undefined> {
    if (this.isClosed) return { code: 'STOPPED' };
    const attempt = new AbortController();
    const timer = setTimeout(() => attempt.abort(), this.limits.attemptMs);
    this.attempts.add(attempt);
    const failure = await sendBySmtp(account, mail, attempt.signal);
    this.attempts.delete(attempt);
    clearTimeout(timer);
    return failure;
  }

  private note(mail: Mail, outcome: (typeof OUTCOMES)[number], failure?: SmtpFailure): void {
    const { tenantId, kind, correlationId } = mail;
    this.messages.inc({ kind, outcome });
    const fields = { tenantId, kind, correlationId, ...failure };
    if (failure) this.logger.warn(fields, `mail ${outcome}`);
    else this.logger.info(fields, 'mail sent');
  }
}
