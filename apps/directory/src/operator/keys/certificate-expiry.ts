import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { Gauge, Registry } from 'prom-client';
import { Clock, preferredSigningKeyOf, SYSTEM_LOG } from '#domain';
import { giveWay } from '#limiter';
import { Logger } from '#platform';
import { DirectoryStore } from '#storage';
import { eachObject } from '../../core/state/all-objects.js';

const SIGNING_PRINCIPALS = {
  types: ['servicePrincipal'],
  filter: { kind: 'ne', property: 'preferredTokenSigningKeyThumbprint', value: null },
} as const;

/** A survey reads every tenant, so the next one waits this many times as long as it took. */
const REST_FACTOR = 100;
const LONGEST_REST_MS = 3_600_000;
/** A scrape gets the previous value if a survey takes longer than this. */
const SCRAPE_WAIT_MS = 500;

const DAY_MS = 86_400_000;
/** The alert in deploy/prometheus/alerts.yml has the same notice. */
const NOTICE_MS = 30 * DAY_MS;
const MOST_WARNINGS = 100;

/** Finds the token signing certificate in use that expires first, and logs whose are about to. */
@Injectable()
export class CertificateExpiry implements BeforeApplicationShutdown {
  private earliest = NaN;
  private running: Promise<void> | undefined;
  private restsUntil = 0;
  private isStopping = false;
  /** When each certificate that is about to expire was last logged, by its key's id. */
  private warned = new Map<string, number>();

  constructor(
    private readonly store: DirectoryStore,
    private readonly clock: Clock,
    private readonly logger: Logger,
    registry: Registry,
  ) {
    const gauge: Gauge = new Gauge({
      name: 'tenantry_principal_certificate_expiry_timestamp_seconds',
      help: 'When the first token signing certificate that a service principal uses expires.',
      registers: [registry],
      collect: async () => gauge.set((await this.read()) / 1000),
    });
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isStopping = true;
    await this.running;
  }

  private async read(): Promise<number> {
    if (performance.now() >= this.restsUntil) this.running ??= this.refresh();
    await Promise.race([this.running, sleep(SCRAPE_WAIT_MS, undefined, { ref: false })]);
    return this.earliest;
  }

  private async refresh(): Promise<void> {
    const began = performance.now();
    try {
      this.earliest = await this.survey();
      const rest = Math.min((performance.now() - began) * REST_FACTOR, LONGEST_REST_MS);
      this.restsUntil = performance.now() + rest;
    } catch (err) {
      this.logger.warn({ err }, "principals' certificates could not be read");
    }
    this.running = undefined;
  }

  private async survey(): Promise<number> {
    const warned = new Map<string, number>();
    const now = this.clock.now();
    let earliest = Infinity;
    for await (const { id: tenantId } of eachObject(this.store, SYSTEM_LOG, {
      types: ['tenant'],
    })) {
      if (this.isStopping) return this.earliest;
      for await (const principal of eachObject(this.store, tenantId, SIGNING_PRINCIPALS)) {
        const key = principal.accountEnabled ? preferredSigningKeyOf(principal) : undefined;
        if (!key) continue;
        const { keyId, endDateTime } = key;
        earliest = Math.min(earliest, Date.parse(endDateTime));
        if (Date.parse(endDateTime) - now >= NOTICE_MS || warned.size >= MOST_WARNINGS) continue;
        const last = this.warned.get(keyId) ?? -Infinity;
        const isDue = now - last >= DAY_MS;
        warned.set(keyId, isDue ? now : last);
        const named = { tenantId, principalId: principal.id, endDateTime };
        if (isDue) this.logger.warn(named, 'a token signing certificate needs replacing');
      }
      await giveWay(SYSTEM_LOG);
    }
    this.warned = warned;
    return earliest;
  }
}
