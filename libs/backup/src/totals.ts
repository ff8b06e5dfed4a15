import { SYSTEM_LOG } from '#domain';
import type { LogEnd } from './format.js';

/** How much a backup holds. */
export interface Totals {
  readonly tenants: number;
  readonly events: number;
}

export function totalsOf(logs: readonly LogEnd[]): Totals {
  return {
    tenants: logs.filter(({ log }) => log !== SYSTEM_LOG).length,
    events: logs.reduce((sum, { position }) => sum + position, 0),
  };
}
