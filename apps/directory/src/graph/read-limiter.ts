import { Inject, Injectable } from '@nestjs/common';
import { FairLimiter } from '#limiter';
import { SETTINGS, unavailable, type Settings } from '#platform';
import { obeyAsOf, pointOf } from './as-of.js';
import type { Call } from './call.js';
import type { RequestBudget } from './request-budget.js';
import type { GraphRoute } from './route.js';

type Limiter = FairLimiter<[tenantId: string]>;

/** A collection, a count, an expansion, the past or a POST that only reads may each take long. */
function mayBeLong({ method, options = [] }: GraphRoute, call: Call): boolean {
  const searches = options.includes('$top') || options.includes('$filter');
  return method !== 'GET' || searches || call.options.has('$expand') || !!pointOf(call.request);
}

/**
 * Bounds how many answers are being made at once, and so the memory that they take. Short reads
 * have places of their own, so that they never wait behind long ones.
 */
@Injectable()
export class ReadLimiter {
  private readonly long: Limiter;
  private readonly short: Limiter;

  constructor(@Inject(SETTINGS) { maxRequests }: Settings) {
    const refusal = (): Error =>
      unavailable('Too many reads of this tenant are waiting for their turn.');
    // Both queues together leave a quarter of the places for other requests.
    const queue = { waiting: Math.ceil((maxRequests * 3) / 8), refusal };
    this.long = new FairLimiter({ running: 8, runningPerKey: 3, ...queue });
    this.short = new FairLimiter({ running: 64, runningPerKey: 16, ...queue });
  }

  run(route: GraphRoute, call: Call): ReturnType<GraphRoute['handle']> {
    return (mayBeLong(route, call) ? this.long : this.short).run([call.tenantId], async () => {
      await call.budget.pause();
      await obeyAsOf(call);
      return route.handle(call);
    });
  }

  /** Runs a long read that is not one of Graph's routes. */
  runLong<Result>(
    tenantId: string,
    budget: RequestBudget,
    read: () => Promise<Result>,
  ): Promise<Result> {
    return this.long.run([tenantId], async () => {
      await budget.pause();
      return read();
    });
  }
}
