import { Module, type Provider, type Type } from '@nestjs/common';
import { Registry } from 'prom-client';
import { Clock } from '#domain';
import { Outbound } from '#outbound';
import { Logger, SETTINGS, type Settings } from '#platform';
import { DeliveryStore, DirectoryStore } from '#storage';
import type { DeliveryKind } from './engine/kind.js';
import { LEASE_MS } from './engine/lease.js';
import { DeliveryMetrics } from './engine/metrics.js';
import { SLOTS } from './engine/sender.js';
import { DeliveryWorker } from './engine/worker.js';
import { SubscriptionKind } from './notifications/subscription-kind.js';
import { ScimKind } from './scim/scim-kind.js';

const KINDS: Type<DeliveryKind>[] = [ScimKind, SubscriptionKind];

/** Delivery has calls of its own to share out, so that no receiver can delay a sign-in's calls. */
const CALL_LIMITS = { running: 128 * SLOTS, runningPerKey: 16 * SLOTS, waiting: 8_192 };

const WORKER: Provider = {
  provide: DeliveryWorker,
  inject: [SETTINGS, DeliveryStore, DirectoryStore, Clock, Logger, Registry, ...KINDS],
  useFactory: (
    settings: Settings,
    store: DeliveryStore,
    directory: DirectoryStore,
    clock: Clock,
    logger: Logger,
    registry: Registry,
    ...kinds: DeliveryKind[]
  ): DeliveryWorker =>
    new DeliveryWorker({
      kinds,
      store,
      directory,
      clock,
      logger,
      outbound: new Outbound({ allowed: settings.allowOutbound, limits: CALL_LIMITS }),
      metrics: new DeliveryMetrics(registry),
      leaseMs: LEASE_MS,
      isEmbedded: !settings.mongoUrl,
    }),
};

@Module({ providers: [WORKER, ...KINDS] })
export class DeliveryModule {}
