import { Counter, Histogram, type Registry } from 'prom-client';
import { FEEDS } from '#domain';
import type { Landing } from './settle.js';

/** What this worker has done. What is pending is measured outside it, by `#delivery`. */
export class DeliveryMetrics {
  private readonly attempts: Counter<'kind' | 'outcome'>;
  private readonly lag: Histogram<'kind'>;

  constructor(registry: Registry) {
    this.attempts = new Counter({
      name: 'tenantry_delivery_attempts_total',
      help: 'Tries to deliver an object.',
      labelNames: ['kind', 'outcome'],
      registers: [registry],
    });
    this.lag = new Histogram({
      name: 'tenantry_delivery_lag_seconds',
      help: "Time from a change to the receiver's acceptance of it.",
      labelNames: ['kind'],
      buckets: [0.01, 0.05, 0.25, 1, 5, 15, 60, 300, 3600],
      registers: [registry],
    });
  }

  count({ type, flight, outcome, now }: Landing): void {
    const { kind } = FEEDS[type];
    this.attempts.inc({ kind, outcome: outcome.status });
    if (outcome.status !== 'sent') return;
    this.lag.observe({ kind }, Math.max(0, now - flight.entry.since) / 1000);
  }
}
