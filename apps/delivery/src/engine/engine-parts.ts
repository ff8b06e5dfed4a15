import type { Clock } from '#domain';
import type { Outbound } from '#outbound';
import type { Logger } from '#platform';
import type { DeliveryStore, DirectoryStore } from '#storage';
import type { DeliveryKind } from './kind.js';
import type { DeliveryMetrics } from './metrics.js';

/** What all of a worker's feeds share. */
export interface EngineParts {
  readonly kinds: readonly DeliveryKind[];
  readonly store: DeliveryStore;
  readonly directory: DirectoryStore;
  readonly outbound: Outbound;
  readonly metrics: DeliveryMetrics;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly leaseMs: number;
  readonly isEmbedded: boolean;
}
