import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Clock, hasEffect } from '#domain';
import { Logger } from '#platform';
import { DeliveryStore, type LogAppend } from '#storage';

const PEOPLE = new Set(['user', 'contact']);

/**
 * Clears what delivery holds of purged objects and deleted tenants. Its workers do the same when
 * they reach the event, which makes up for a crash here, but there may be no worker.
 */
@Injectable()
export class DeliveryCleanup implements OnModuleInit {
  constructor(
    private readonly store: DeliveryStore,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** Dates the store before any feed can be created, so that a late worker sees that none was lost. */
  async onModuleInit(): Promise<void> {
    await this.store.createdAt(this.clock.now());
  }

  /** It is not awaited, so that the tenant's next commit does not wait for another store. */
  after(appends: readonly LogAppend[]): void {
    for (const { log, events } of appends) {
      const deleted = events.filter(({ type }) => type === 'TenantDeleted');
      for (const { subject } of deleted) this.report(this.store.dropTenant(subject));
      const purged = events.filter(
        (event) => PEOPLE.has(event.objecttype) && hasEffect(event, 'purge'),
      );
      if (purged.length > 0)
        this.report(
          this.store.purge(
            log,
            purged.map(({ subject }) => subject),
          ),
        );
    }
  }

  private report(work: Promise<void>): void {
    work.catch((err: unknown) => this.logger.warn({ err }, 'left a clean-up to the delivery role'));
  }
}
