import type { Tenantry } from '../contenders/tenantry.js';
import { median } from '../median.js';

/** Median seconds to start. */
export interface Starts {
  readonly small: number;
  readonly large: number;
}

export const STARTS_EACH = 21;

/** They take turns, because the machine drifts by more than they differ. Both end stopped. */
export async function measureStarts(servers: Record<keyof Starts, Tenantry>): Promise<Starts> {
  const times = { small: [] as number[], large: [] as number[] };
  await Promise.all([servers.small.halt(), servers.large.halt()]);
  for (let round = 0; round < STARTS_EACH; round++) {
    for (const size of ['small', 'large'] as const) {
      times[size].push(await servers[size].restart());
      await servers[size].halt();
    }
  }
  return { small: median(times.small), large: median(times.large) };
}
