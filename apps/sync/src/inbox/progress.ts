import { Injectable } from '@nestjs/common';
import { Histogram, Registry } from 'prom-client';
import { isDelayed } from '#domain';
import { Logger } from '#platform';
import type { InboxEntry } from '#storage';

/** Tells the log and the metrics what SYNC has applied. */
@Injectable()
export class Progress {
  private readonly provisioningTime: Histogram<'kind'>;

  constructor(
    private readonly logger: Logger,
    registry: Registry,
  ) {
    this.provisioningTime = new Histogram({
      name: 'tenantry_sync_provisioning_seconds',
      help: 'Time from storing an event to applying it.',
      labelNames: ['kind'],
      buckets: [0.01, 0.05, 0.25, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600],
      registers: [registry],
    });
  }

  applied(entries: readonly InboxEntry[], now: number): void {
    const requests = new Map<string, number[]>();
    for (const { event } of entries) {
      const seconds = Math.max(0, now - Date.parse(event.time)) / 1000;
      this.provisioningTime.observe({ kind: isDelayed(event) ? 'delayed' : 'immediate' }, seconds);
      const positions = requests.get(event.correlationid) ?? [];
      requests.set(event.correlationid, positions);
      positions.push(event.position);
    }
    const tenant = entries[0]?.event.tenant;
    for (const [correlationId, positions] of requests) {
      const fields = {
        correlationId,
        tenant,
        events: positions.length,
        position: positions.at(-1),
      };
      this.logger.info(fields, 'events applied');
    }
  }
}
