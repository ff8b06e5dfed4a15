import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { Clock, CREDENTIAL_KINDS, USUAL_NOTICE_DAYS, type CredentialKind } from '#domain';
import { Logger } from '#platform';
import { DAY_MS } from '../../resources/audit-logs/days.js';
import { CredentialSurvey, type Survey } from './credential-survey.js';
import { endsIn, periodOf, type Period } from './tenant-credentials.js';

/** The first survey reads every tenant, so the next one waits this many times as long as it took. */
const REST_FACTOR = 100;
const LONGEST_REST_MS = 3_600_000;
/** A scrape gets the previous values if a survey takes longer than this. */
const SCRAPE_WAIT_MS = 500;
const MOST_WARNINGS = 100;

interface Figures {
  /** The end of the first token signing certificate in use. */
  readonly earliest: number;
  readonly expiring: ReadonlyMap<CredentialKind, number>;
}

function figuresOf(survey: Survey, period: Period): Figures {
  const expiring = new Map(CREDENTIAL_KINDS.map((kind) => [kind, 0]));
  let earliest = Infinity;
  for (const { ends } of survey.values()) {
    for (const end of ends) {
      if (end.kind === 'signingCertificate') earliest = Math.min(earliest, end.endsAt);
      if (!endsIn(period, end) || end.coveredUntil > period.to) continue;
      expiring.set(end.kind, (expiring.get(end.kind) ?? 0) + 1);
    }
  }
  return { earliest, expiring };
}

/** Measures the credentials that are about to expire, and logs whose signing certificates are. */
@Injectable()
export class ExpiryMetrics implements BeforeApplicationShutdown {
  private figures: Figures | undefined;
  private running: Promise<void> | undefined;
  private restsUntil = 0;
  private isStopping = false;
  /** When each certificate that is about to expire was last logged, by its key's id. */
  private warned = new Map<string, number>();

  constructor(
    private readonly survey: CredentialSurvey,
    private readonly clock: Clock,
    private readonly logger: Logger,
    registry: Registry,
  ) {
    const earliest: Gauge = new Gauge({
      name: 'tenantry_principal_certificate_expiry_timestamp_seconds',
      help: 'When the first token signing certificate that a service principal uses expires.',
      registers: [registry],
      collect: async () => earliest.set(((await this.read())?.earliest ?? NaN) / 1000),
    });
    const expiring: Gauge<'kind'> = new Gauge({
      name: 'tenantry_credentials_expiring',
      help: 'Secrets and certificates with no successor that end within 30 days of now, before or after.',
      labelNames: ['kind'],
      registers: [registry],
      collect: async () => {
        const counts = (await this.read())?.expiring;
        for (const kind of CREDENTIAL_KINDS) expiring.set({ kind }, counts?.get(kind) ?? NaN);
      },
    });
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isStopping = true;
    this.survey.stop();
    await this.running;
  }

  private async read(): Promise<Figures | undefined> {
    if (performance.now() >= this.restsUntil) this.running ??= this.refresh();
    await Promise.race([this.running, sleep(SCRAPE_WAIT_MS, undefined, { ref: false })]);
    return this.figures;
  }

  private async refresh(): Promise<void> {
    const began = performance.now();
    try {
      const survey = await this.survey.current();
      const period = periodOf(this.clock.now(), USUAL_NOTICE_DAYS);
      this.figures = figuresOf(survey, period);
      await this.warn(survey, { ...period, from: -Infinity });
      const rest = Math.min((performance.now() - began) * REST_FACTOR, LONGEST_REST_MS);
      this.restsUntil = performance.now() + rest;
    } catch (err) {
      if (!this.isStopping) this.logger.warn({ err }, 'the ends of credentials could not be read');
    }
    this.running = undefined;
  }

  private async warn(survey: Survey, period: Period): Promise<void> {
    const wanted = { most: MOST_WARNINGS, kind: 'signingCertificate' } as const;
    const { value } = await this.survey.soonest(survey, period, wanted);
    const warned = new Map<string, number>();
    const now = this.clock.now();
    for (const { id, tenantId, holderId: principalId, endDateTime } of value) {
      const last = this.warned.get(id) ?? -Infinity;
      const isDue = now - last >= DAY_MS;
      warned.set(id, isDue ? now : last);
      const named = { tenantId, principalId, endDateTime };
      if (isDue) this.logger.warn(named, 'a token signing certificate needs replacing');
    }
    this.warned = warned;
  }
}
