import type { Scenario } from './contender.js';
import type { Measurement } from './measure.js';
import type { FirstCycle, WriteToTarget } from './studies/delivery.js';
import type { Exhaustion } from './studies/exhaustion/study.js';
import type { IdleShares } from './studies/idle.js';
import type { Million } from './studies/million.js';
import type { Revocations } from './studies/revocations.js';
import type { Starts } from './studies/starts.js';
import type { Flood, Overload } from './studies/stress.js';
import type { Drain, WriteToLive } from './studies/sync.js';

export const CONTENDERS = [
  'embedded',
  'large',
  'cluster',
  'keycloak',
  'wsfed',
  'oidcProvider',
] as const;
export type ContenderName = (typeof CONTENDERS)[number];

export interface Showing {
  readonly name: string;
  readonly scenarios: Partial<Record<Scenario, Measurement>>;
  /** The middle one of three. */
  startSeconds?: number;
}

/** What was left out of a run is absent. */
export interface Results {
  readonly machine: string;
  readonly seconds: number;
  /** Operations of the scenario's primitive in a CPU second, while the scenario was measured. */
  readonly bare: Partial<Record<Scenario, number>>;
  readonly contenders: Partial<Record<ContenderName, Showing>>;
  drain?: Drain;
  writeToLive?: WriteToLive;
  writeToTarget?: WriteToTarget;
  firstCycle?: FirstCycle;
  revocations?: Revocations;
  starts?: Starts;
  overload?: Overload;
  flood?: Flood;
  exhaustion?: readonly Exhaustion[];
  idle?: IdleShares;
  million?: Million;
  soak?: { readonly seconds: number; readonly mebibytes: readonly number[] };
}
