import { Injectable } from '@nestjs/common';
import { FairLimiter } from '#limiter';
import { unavailable } from '#platform';

/** A comparison holds all of its differences in memory, so few run at once, and one for a tenant. */
@Injectable()
export class ComparisonTurns extends FairLimiter<[tenantId: string]> {
  constructor() {
    const refusal = (): Error => unavailable('Too many comparisons and rollbacks are waiting.');
    super({ running: 3, runningPerKey: 1, waiting: 32, refusal });
  }
}
