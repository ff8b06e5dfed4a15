import { Injectable } from '@nestjs/common';
import { Clock, type Simulation } from '#domain';
import { ApiError, toApiError } from '#platform';
import { ExpiringStore } from '#storage';
import type { Simulated } from '../core/callers/caller.js';
import type { Call } from '../graph/call.js';
import { inGraphTerms } from '../graph/refusals.js';
import type { GraphRoute } from '../graph/route.js';
import { Simulator } from '../graph/simulator.js';
import { faultOf, isLeftToChance, type Fault } from './faults.js';
import { lagRefusal } from './read-lag.js';
import { strictEventRefusal, strictRequestRefusal } from './strict.js';

/** A count of calls is forgotten this long after the last of them. */
const COUNT_LIFETIME_MS = 30 * 86_400_000;

const AGAIN = { 'retry-after': '1' };

/** The messages are Entra's, so only a header can tell a simulated failure from a real one. */
function failIf(setting: keyof Simulation, refusal: Error | undefined): void {
  if (!refusal) return;
  const { status, code, message, headers } = toApiError(inGraphTerms(refusal));
  throw new ApiError(status, code, message, { ...headers, 'tenantry-simulated': setting });
}

@Injectable()
export class BadDays extends Simulator {
  constructor(
    private readonly counts: ExpiringStore,
    private readonly clock: Clock,
  ) {
    super();
  }

  async admit(call: Call, route: GraphRoute, simulated: Simulated): Promise<void> {
    // Entra has no such routes, and DirSync writes through one of them.
    if (route.path.startsWith('tenantry/')) return;
    const fault = await this.nextFault(simulated);
    if (fault === 'throttle') {
      failIf(fault, new ApiError(429, 'TooManyRequests', 'Too many requests.', AGAIN));
    }
    if (fault === 'errors') {
      const message = 'The service is temporarily unavailable.';
      failIf(fault, new ApiError(503, 'ServiceUnavailable', message, AGAIN));
    }
    if (fault === 'readLag') failIf(fault, await lagRefusal(call, route, simulated));
    if (!simulated.simulation.strict) return;
    failIf('strict', await strictRequestRefusal(call, route));
    call.checkEvent = async (state, event): Promise<void> =>
      failIf('strict', await strictEventRefusal(state, event, route, simulated));
  }

  /** All replicas count in one place, so it does not matter which of them a call reaches. */
  private async nextFault({ simulation }: Simulated): Promise<Fault | undefined> {
    if (!isLeftToChance(simulation)) return undefined;
    const expiresAt = this.clock.now() + COUNT_LIFETIME_MS;
    const count = await this.counts.increment(`simulated-calls:${simulation.id}`, 1, expiresAt);
    return faultOf(simulation, simulation.seed ?? simulation.id, count);
  }
}
